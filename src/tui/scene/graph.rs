//! The list of nodes in the order of flow, each with its figures and sparklines.

use ratatui::layout::Rect;

use super::grid::{Column, EXTRA, Grid, scrolled};
use super::parts::{Panel, Part, Styled};
use super::sparkline::Sparklines;
use super::viewpoint::Viewpoint;
use crate::model::{Model, NodeId};
use crate::text::clipped;
use crate::time::{Cycle, Exact, Time};
use crate::tui::look::{self, ACCENT, ALERT, STRONG_ACCENT};
use crate::tui::store::content::Content;
use crate::tui::work::edges::{Queue, predecessors};

const DRIFT: &str = "phase drift";
const INTERVAL: &str = "interval";

pub fn panel(view: Viewpoint, area: Rect) -> Panel {
    let mut panel = Panel::new(area, "Graph");
    let inside = panel.inside();
    let count = view.model().node_count();
    let rows = scrolled(
        view.selected.index(),
        count,
        inside.height.saturating_sub(1),
    );

    let mut caption = "◆ bottleneck".to_owned();
    if !view.results.shown.is_proved() {
        caption += "  loads are measured";
    }
    if rows.len() < count {
        caption += &format!("  nodes {}-{} of {count}", rows.start + 1, rows.end);
    }
    panel.captions.push(caption);

    let list = List {
        view,
        nodes: rows.map(NodeId::at).collect(),
    };
    let with_margin = Rect {
        width: inside.width.saturating_sub(1),
        ..inside
    };
    let grid = Grid::fit(list.columns(area.width), with_margin);
    let drifts = grid.area_below(DRIFT).unwrap_or_default();
    let intervals = grid.area_below(INTERVAL);
    panel.parts.push(Part::Grid(grid));

    let edges = match view.time_axis(1, drifts.width) {
        Some(axis) => axis.edges(),
        None => Vec::new(),
    };
    for (&node, row) in list.nodes.iter().zip(drifts.rows()) {
        let sparklines = Sparklines::of(view, node, &edges, drifts.width);
        panel.parts.push(Part::Glyphs(row, sparklines.drift()));
        if let Some(intervals) = intervals {
            let area = Rect::new(intervals.x, row.y, intervals.width, 1);
            panel.parts.push(Part::Glyphs(area, sparklines.intervals()));
        }
        let whole_row = Rect::new(inside.x, row.y, inside.width, 1);
        panel.nodes.push((whole_row, node));
    }
    panel
}

/// The nodes that are in view.
struct List<'a> {
    view: Viewpoint<'a>,
    nodes: Vec<NodeId>,
}

impl<'a> List<'a> {
    fn columns(&self, pane_width: u16) -> Vec<Column> {
        // The gutter shows the structure too, so beside it the names of the inputs are the first to go.
        let has_gutter = self.view.results.gutter.is_some();
        let after_rank = if has_gutter { EXTRA + 1 } else { 2 };
        let after_width = if has_gutter || pane_width > 100 {
            18
        } else {
            10
        };

        let mut columns = vec![
            Column::left("", self.cells(Self::structure)),
            Column::left("node", self.cells(Self::name)).between(9, 24),
            Column::left("kind", self.cells(Self::kind)).between(16, 32),
            Column::left("after", self.cells(Self::inputs))
                .between(10, after_width)
                .rank(after_rank),
        ];
        if self.has_buffers() {
            columns.push(Column::right("buffer", self.cells(Self::buffers)).rank(2));
        }
        columns.extend([
            Column::right("cycle", self.cells(Self::cycle)).rank(EXTRA),
            Column::right("phase", self.cells(Self::phase))
                .at_least(6)
                .rank(3),
            Column::blank(DRIFT, 11, 40),
            Column::blank(INTERVAL, 11, 40).rank(1),
            Column::right("last", self.cells(Self::last_interval))
                .at_least(5)
                .rank(EXTRA + 2),
            Column::right("class", self.cells(Self::class)).rank(3),
            Column::right("ks", self.cells(Self::ks)).rank(EXTRA + 3),
            Column::right("load  ", self.cells(Self::load)),
        ]);
        columns
    }

    fn cells(&self, cell: fn(&Self, NodeId) -> Styled) -> Vec<Styled> {
        self.nodes.iter().map(|&node| cell(self, node)).collect()
    }

    /// The user's document, unless the linearized model is shown in its place.
    fn content(&self) -> Option<&'a Content> {
        match self.view.results.linearized {
            Some(_) => None,
            None => self.view.state.content(),
        }
    }

    /// The model with every edit, so that a change shows at once, while its results are still on their way.
    fn edited(&self) -> &'a Model {
        match self.content() {
            Some(content) => &content.model,
            None => self.view.model(),
        }
    }

    fn is_unsaved(&self, node: NodeId) -> bool {
        let Some(content) = self.content() else {
            return false;
        };
        let saved = &content.saved.model;
        match saved.named(content.model.name(node)) {
            Some(old) => saved.behaviour(old) != content.model.behaviour(node),
            None => true,
        }
    }

    /// The node's latest cycle. It is -1 before the first.
    fn latest(&self, node: NodeId) -> Cycle {
        self.view.done(node) - 1
    }

    fn structure(&self, node: NodeId) -> Styled {
        let drawing = match &self.view.results.gutter {
            Some(gutter) => gutter[node].as_str(),
            None => "",
        };
        if node == self.view.selected {
            Styled::new(format!("▸{drawing}"), STRONG_ACCENT)
        } else {
            Styled::plain(format!(" {drawing}"))
        }
    }

    fn name(&self, node: NodeId) -> Styled {
        let style = look::of_entry(node == self.view.selected);
        Styled::new(self.view.model().name(node), style)
    }

    fn kind(&self, node: NodeId) -> Styled {
        let behaviour = self.edited().behaviour(node);
        let mut text = behaviour.summary(|time| time.within(8));
        if behaviour.rule.pace.is_some() {
            text += " paced";
        }
        if self.is_unsaved(node) {
            Styled::new(text + "*", ACCENT)
        } else {
            Styled::plain(text)
        }
    }

    fn inputs(&self, node: NodeId) -> Styled {
        let model = self.view.model();
        let first_few = predecessors(model, node).take(12);
        let names: Vec<String> = first_few.map(|it| clipped(model.name(it), 24)).collect();
        Styled::plain(names.join(", "))
    }

    fn has_buffers(&self) -> bool {
        let model = self.edited();
        let limits_sent_items =
            |node| !model.senders(node).is_empty() && self.buffer(Queue::SentTo(node)).is_some();
        model.has_buffers() || (model.is_plant() && model.nodes().any(limits_sent_items))
    }

    fn buffer(&self, queue: Queue) -> Option<u32> {
        match queue {
            Queue::After(inlet) => self.edited().buffer(inlet),
            Queue::SentTo(_) => self.view.results.shown.buffer(queue),
        }
    }

    fn buffers(&self, node: NodeId) -> Styled {
        let mut sizes = Vec::new();
        for queue in Queue::all_of(self.edited(), node).take(3) {
            sizes.push(match self.buffer(queue) {
                Some(places) => places.to_string(),
                None => "-".to_owned(),
            });
        }
        Styled::plain(sizes.join(","))
    }

    fn cycle(&self, node: NodeId) -> Styled {
        match self.latest(node) {
            ..0 => Styled::plain(""),
            cycle => Styled::plain(Exact::whole(cycle).within(8)),
        }
    }

    fn phase(&self, node: NodeId) -> Styled {
        time_cell(self.view.trace.finish(node, self.latest(node)))
    }

    fn last_interval(&self, node: NodeId) -> Styled {
        time_cell(self.view.trace.interval(node, self.latest(node)))
    }

    fn class(&self, node: NodeId) -> Styled {
        let regime = self.view.results.shown.regime(node);
        Styled::plain(regime.map_or("?", |regime| regime.class()))
    }

    fn ks(&self, node: NodeId) -> Styled {
        match self.view.results.shown.regime(node) {
            Some(regime) => Styled::plain(Exact::whole(regime.ks).within(7)),
            None => Styled::plain(""),
        }
    }

    fn load(&self, node: NodeId) -> Styled {
        let load = self.view.results.shown.load(node);
        let percent = load.map(Exact::whole_percent).unwrap_or_default();
        if self.view.is_bottleneck(node) {
            Styled::new(format!("{percent} ◆"), ALERT)
        } else {
            Styled::plain(format!("{percent}  "))
        }
    }
}

fn time_cell(time: Option<Time>) -> Styled {
    Styled::plain(time.map(|time| time.within(8)).unwrap_or_default())
}
