//! The file that `report` writes: a whole study, for someone who has to approve a decision and has no terminal.
//!
//! - This file puts the study together from the documents of the other commands.
//! - `diagram` marks the limit in the model's diagram, and cuts a large one down.
//! - `charts` makes the charts of capacity, use of time and warm-up.

mod charts;
pub mod diagram;

use super::advise::AdviseReport;
use super::analyze::{Answers, LineReport, PlantReport};
use super::compare::CompareReport;
use super::document::{Block, Document};
use super::even_output::{Before, EvenOutputReport};
use super::linearize::LinearizeReport;
use super::simulate::SimulateReport;
use super::{Amount, Layout, Phrases, Report, Style, demand, short_name};
use crate::design::{Advice, Linearization, Scenarios};
use crate::error::Result;
use crate::evaluate::Outcome;
use crate::formats::diagram::Drawing;
use crate::formats::yaml;
use crate::model::Model;
use crate::simulation::Forecast;
use crate::text::listed;
use crate::time::Time;

const STYLE: Style = Style {
    layout: Layout::Table,
    exact: false,
};
/// A longer table is cut off, because nobody reads it in a report.
const MOST_ROWS: usize = 60;

pub struct Study {
    pub title: String,
    pub answer: Vec<String>,
    pub key_figures: Vec<KeyFigure>,
    pub diagram: Drawing,
    /// What stands under the diagram.
    pub caption: String,
    pub sections: Vec<Section>,
    pub model_text: String,
}

pub struct KeyFigure {
    pub name: String,
    pub value: String,
}

pub struct Section {
    pub heading: &'static str,
    pub document: Document,
}

/// All that was found out about the base model and its scenarios.
pub struct Findings<'a> {
    /// The model as it was given, with its distributions.
    pub model: &'a Model,
    /// Its analysis at the mean times.
    pub analysis: Before<'a>,
    /// Its headline figures, which are simulated if it is random.
    pub outcome: &'a Outcome,
    /// When its first items come out, at the mean times.
    pub first_finishes: Vec<Time>,
    pub linearization: Result<Linearization>,
    /// Only a random model is simulated.
    pub simulation: Option<Simulation>,
    pub advice: Result<Advice>,
    pub scenarios: &'a Scenarios,
    /// The notes and warnings that were given on the way.
    pub notes: Vec<String>,
}

pub struct Simulation {
    pub forecast: Forecast,
    /// The interval if nothing varied.
    pub at_means: Amount,
}

impl Findings<'_> {
    pub fn study(&self) -> Study {
        let (diagram, caption) = diagram::of(self.model, &self.outcome.bottlenecks);
        let mut sections = vec![
            section("Capacity, and where the time goes", self.capacity()),
            section("Warm-up and even flow", self.warm_up()),
        ];
        if let Some(Simulation { forecast, at_means }) = &self.simulation {
            let report = SimulateReport::new(self.model, forecast, *at_means);
            sections.push(section("What chance takes away", report.document(STYLE)));
        }
        sections.push(section("The best next changes", self.next_changes()));
        if self.scenarios.results.len() > 1 {
            let report = CompareReport {
                base: self.model,
                scenarios: self.scenarios,
            };
            sections.push(section(
                "The scenarios side by side",
                report.document(STYLE),
            ));
        }
        sections.push(section("The analysis at the mean times", self.analysis()));
        sections.push(section("What was assumed", self.assumptions()));

        let file_name = &self.scenarios.results[0].name;
        Study {
            title: self
                .model
                .about()
                .name
                .as_ref()
                .unwrap_or(file_name)
                .clone(),
            answer: self.answer(),
            key_figures: self.key_figures(),
            diagram,
            caption,
            sections,
            model_text: yaml::write(self.model),
        }
    }

    fn say(&self) -> Phrases<'_> {
        Phrases {
            model: self.model,
            exact: false,
        }
    }

    fn limit(&self) -> String {
        if self.outcome.bottlenecks.is_empty() {
            return "no single station".to_owned();
        }
        listed(self.outcome.bottlenecks.iter().map(|name| short_name(name)))
    }

    fn answer(&self) -> Vec<String> {
        let say = self.say();
        let interval = self.outcome.interval.into();
        let line = say.line_or_plant();
        let every = say.duration(interval);
        let mut sentences = vec![format!(
            "The {line} makes an item every {every}, or {}.",
            say.output_rate(interval)
        )];
        sentences.extend(demand::sentences(say, interval));
        sentences.push(if self.outcome.is_set_by_arrivals {
            format!(
                "It keeps up with the arrivals at {}, so they set the output.",
                self.limit()
            )
        } else {
            format!("The output is limited by {}.", self.limit())
        });
        if let Ok(advice) = &self.advice
            && let Some(best) = advice.gains.first()
        {
            sentences.push(match best.lead_time {
                Some(_) => format!(
                    "The best next change is {}: {} lead time.",
                    best.what,
                    STYLE.gain(best.gain.negated())
                ),
                None => format!(
                    "The best next change is {}: {} output.",
                    best.what,
                    STYLE.gain(best.gain)
                ),
            });
        }
        sentences
    }

    fn key_figures(&self) -> Vec<KeyFigure> {
        const NOT_STEADY: &str = "no steady value";
        let say = self.say();
        let outcome = self.outcome;
        let span = say.usual_span();
        let output = Amount::from(outcome.interval).items_in(span.length);
        let figure = |name: &str, value: String| KeyFigure {
            name: name.to_owned(),
            value,
        };
        vec![
            figure(
                &format!("Output {}", span.words),
                output.map_or("no limit".to_owned(), |output| output.shown(false)),
            ),
            figure(
                "Lead time",
                outcome
                    .lead_time
                    .map_or(NOT_STEADY.to_owned(), |time| say.duration(time.into())),
            ),
            figure(
                "Work in progress",
                outcome
                    .wip
                    .map_or(NOT_STEADY.to_owned(), |wip| STYLE.figure(wip)),
            ),
            figure("Limit", self.limit()),
        ]
    }

    fn capacity(&self) -> Document {
        let mut document = Document::default();
        for chart in charts::capacity_and_time(self.model, self.analysis) {
            document.push(Block::Bars(chart));
        }
        document
    }

    fn warm_up(&self) -> Document {
        let mut document = Document::default();
        let beat = self
            .linearization
            .as_ref()
            .ok()
            .map(|result| result.output().d);
        if let Some(chart) = charts::warm_up(self.model, &self.first_finishes, beat) {
            document.push(Block::Curves(chart));
        }
        match (&self.linearization, self.analysis) {
            (Err(error), _) => document.sentence(format!(
                "No even flow was worked out: {}.",
                error.one_line()
            )),
            (Ok(chosen), Before::Line(analysis)) => {
                document.append(LinearizeReport { analysis, chosen }.document(STYLE))
            }
            (Ok(result), before) => {
                document.append(EvenOutputReport { before, result }.document(STYLE))
            }
        }
        document
    }

    fn next_changes(&self) -> Document {
        match &self.advice {
            Ok(advice) => AdviseReport {
                model: self.model,
                advice,
            }
            .document(STYLE),
            Err(error) => {
                let mut document = Document::default();
                document.sentence(format!("No changes were tried: {}.", error.one_line()));
                document
            }
        }
    }

    fn analysis(&self) -> Document {
        match self.analysis {
            Before::Line(analysis) => LineReport::new(analysis, Answers::default()).document(STYLE),
            Before::Plant(analysis) => {
                PlantReport::new(analysis, Answers::default()).document(STYLE)
            }
        }
    }

    fn assumptions(&self) -> Document {
        let mut sentences = vec![match self.analysis {
            Before::Plant(analysis) if !analysis.is_proved() => {
                "At its mean times the plant was not seen to repeat, so those figures are measured over one long run.".to_owned()
            }
            _ => "The figures at the mean times are proved.".to_owned(),
        }];
        if let Some(simulation) = &self.simulation {
            let seed = simulation.forecast.effort.seed;
            sentences.push(format!(
                "The answer at the top and the changes are simulated, with the seed {seed}; ± gives the 95% confidence interval. \
                 The charts are at the mean times, with no failures."
            ));
        }
        sentences.push("~ marks a rounded or measured value.".to_owned());
        sentences.push(format!(
            "This report was made by taktline {}.",
            env!("CARGO_PKG_VERSION")
        ));

        let mut document = Document::default();
        document.sentences(sentences);
        if !self.notes.is_empty() {
            let lead =
                "These notes were given while the files were read and worked out:".to_owned();
            document.push(Block::List {
                lead,
                items: self.notes.clone(),
            });
        }
        document
    }
}

/// A command's document, without what is of use only in a terminal, and with its long tables cut off.
fn section(heading: &'static str, whole: Document) -> Section {
    let mut document = Document::default();
    for block in whole.blocks {
        match block {
            Block::Command { .. } | Block::RoundingNote(_) => {}
            Block::Table(mut table) if table.row_count() > MOST_ROWS => {
                let left_out = table.row_count() - MOST_ROWS;
                table.keep_first_rows(MOST_ROWS);
                document.table(table);
                document.sentence(format!("The table leaves out {left_out} more rows."));
            }
            block => document.push(block),
        }
    }
    Section { heading, document }
}
