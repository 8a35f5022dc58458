//! What a plant adds to the drawing of a line.
//!
//! Each way that a node may `send` an item is an arrow, with its share or its product. Each resource
//! is a shape of its own, joined to the nodes that it serves. Scrap and batches need nothing here,
//! since the summary of a node has them.

use super::drawing::{Arrow, Drawing, Outline, Shape, Stroke};
use super::line::queue_facts;
use crate::model::plant::{
    Mix, Plant, PlantNode, ProductId, Resource, ResourceId, Role, Route, ShiftId, Staffing,
};
use crate::model::{Model, NameOf, NodeId, Value};
use crate::text::listed;
use crate::time::Exact;

pub fn add_to(drawing: &mut Drawing, model: &Model, plant: &Plant) {
    let mut plant_drawing = PlantDrawing {
        first_resource_shape: drawing.shapes.len(),
        drawing,
        plant,
        shift_names: model.names_of(NameOf::Shift),
    };
    for (position, resource) in plant.resources.iter().enumerate() {
        plant_drawing.add_resource(resource);
        plant_drawing.add_repairers(ResourceId(position));
    }
    for node in model.nodes() {
        plant_drawing.add_node_facts(node);
        if let Some(route) = &plant.nodes[node].route {
            plant_drawing.add_route(node, route, None);
        }
        plant_drawing.add_services(node);
    }
}

struct PlantDrawing<'a> {
    drawing: &'a mut Drawing,
    plant: &'a Plant,
    shift_names: Vec<&'a str>,
    /// The shapes of the resources follow those of the nodes, from this position on.
    first_resource_shape: usize,
}

impl PlantDrawing<'_> {
    fn add_resource(&mut self, resource: &Resource) {
        let mut lines = vec![resource.name.clone()];
        match &resource.staffing {
            Staffing::Always(count) => lines.push(head_count(*count, resource.role)),
            Staffing::OnShifts { count, shifts } => {
                lines.push(head_count(*count, resource.role));
                lines.push(self.shift_line(shifts));
            }
            Staffing::ByShift(crews) => {
                for crew in crews {
                    let count = head_count(crew.count, resource.role);
                    lines.push(format!("{count} on {}", self.shift_name(crew.shift)));
                }
            }
        }
        let outline = match resource.role {
            Role::People => Outline::People,
            Role::Machines => Outline::Machines,
        };
        self.drawing.shapes.push(Shape { outline, lines });
    }

    /// Adds lines to the label of a node.
    fn add_node_facts(&mut self, node: NodeId) {
        let PlantNode {
            mix, sent, shifts, ..
        } = &self.plant.nodes[node];
        let mut lines = Vec::new();
        if let Some(mix) = mix {
            lines.push(self.mix_line(mix));
        }
        // All that is sent to a node waits in one queue, so this belongs to no single arrow.
        let queue = sent.map(queue_facts).unwrap_or_default();
        if !queue.is_empty() {
            lines.push(queue.join(", "));
        }
        if !shifts.is_empty() {
            lines.push(self.shift_line(shifts));
        }
        self.drawing.shapes[node.index()].lines.extend(lines);
    }

    /// `product` is the one that takes this route, unless all do.
    fn add_route(&mut self, from: NodeId, route: &Route, product: Option<ProductId>) {
        match route {
            Route::To(to) => self.add_send(from, *to, product, None),
            Route::Shares(shares) => {
                for way in shares {
                    self.add_send(from, way.choice, product, Some(&percentage(way.share)));
                }
            }
            Route::AnyWithRoom(receivers) => {
                for &to in receivers {
                    self.add_send(from, to, product, Some("if it has room"));
                }
            }
            Route::ByProduct(routes) => {
                for (product, route) in &routes.0 {
                    self.add_route(from, route, Some(*product));
                }
            }
        }
    }

    fn add_send(
        &mut self,
        from: NodeId,
        to: NodeId,
        product: Option<ProductId>,
        condition: Option<&str>,
    ) {
        let mut facts = Vec::new();
        facts.extend(product.map(|product| self.product_name(product)));
        facts.extend(condition);
        let label = facts.join(", ");
        self.drawing.arrows.push(Arrow {
            from: from.index(),
            to: to.index(),
            stroke: Stroke::Flow,
            label,
        });
    }

    /// Joins a node to the machines that it runs on, and to the people who work at it or repair it.
    fn add_services(&mut self, node: NodeId) {
        let own = &self.plant.nodes[node];
        if let Some(machines) = own.at {
            self.add_service(machines, node.index(), "");
        }
        if let Some(people) = own.by {
            let round = &self.plant.resources[people.0].round;
            self.add_service(people, node.index(), &turns_in_round(node, round));
        }
        if let Some(people) = own.breakdowns.as_ref().and_then(|it| it.repaired_by) {
            self.add_service(people, node.index(), "repair");
        }
    }

    /// Joins shared machines to the people who repair them.
    fn add_repairers(&mut self, machines: ResourceId) {
        let breakdowns = self.plant.resources[machines.0].breakdowns.as_ref();
        if let Some(people) = breakdowns.and_then(|it| it.repaired_by) {
            self.add_service(people, self.shape_of(machines), "repair");
        }
    }

    fn add_service(&mut self, resource: ResourceId, served_shape: usize, label: &str) {
        self.drawing.arrows.push(Arrow {
            from: self.shape_of(resource),
            to: served_shape,
            stroke: Stroke::Service,
            label: label.to_owned(),
        });
    }

    fn shape_of(&self, ResourceId(position): ResourceId) -> usize {
        self.first_resource_shape + position
    }

    fn mix_line(&self, mix: &Mix) -> String {
        let mut entries = Vec::new();
        match mix {
            Mix::Shares(shares) => {
                for entry in shares {
                    let product = self.product_name(entry.choice);
                    entries.push(format!("{} {product}", percentage(entry.share)));
                }
            }
            Mix::InTurn(products) => {
                for run in products.chunk_by(|left, right| left == right) {
                    entries.push(format!("{} {}", run.len(), self.product_name(run[0])));
                }
            }
        }
        listed(entries.iter())
    }

    fn shift_line(&self, shifts: &[ShiftId]) -> String {
        let names = shifts.iter().map(|&shift| self.shift_name(shift));
        format!("on {}", listed(names))
    }

    fn shift_name(&self, ShiftId(position): ShiftId) -> &str {
        self.shift_names[position]
    }

    fn product_name(&self, ProductId(position): ProductId) -> &str {
        &self.plant.products[position]
    }
}

fn head_count(count: u32, role: Role) -> String {
    let noun = match (role, count) {
        (Role::People, 1) => "person",
        (Role::People, _) => "people",
        (Role::Machines, 1) => "machine",
        (Role::Machines, _) => "machines",
    };
    format!("{count} {noun}")
}

/// When a person who follows this round comes to `node`, as in "step 2". It is empty with no round.
fn turns_in_round(node: NodeId, round: &[NodeId]) -> String {
    let mut steps = Vec::new();
    for (index, &served) in round.iter().enumerate() {
        if served == node {
            steps.push(format!("step {}", index + 1));
        }
    }
    steps.join(", ")
}

/// A share as a model file has it: `85%`, or `1/3` if it is no decimal.
fn percentage(share: Exact) -> String {
    let written = Value::Share(share).written("");
    written.text().unwrap_or_default().to_owned()
}
