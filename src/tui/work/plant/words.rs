//! One node of a plant in words, for the details.

use crate::model::{NameOf, NodeId};
use crate::plant::{PlantAnalysis, QueueFigures};
use crate::report::{Amount, Phrases, short_name};
use crate::time::Exact;

const MOST_QUEUES: usize = 8;

pub fn explanation(plant: &PlantAnalysis, node: NodeId) -> Vec<String> {
    let say = phrases(plant);
    let figures = &plant.figures.nodes[node];
    let mut sentences = Vec::new();
    if plant.stuck.contains(&node) {
        sentences.push("It is blocked for ever.".to_owned());
    } else if plant.first_finish(node).is_none() {
        sentences.push("No item came through it.".to_owned());
    } else if figures.interval.is_none() {
        sentences.push("After the warm-up, no more items come through it.".to_owned());
    }
    sentences.extend(resources_used(plant, node));
    if let Some(lost) = figures.lost
        && !lost.is_zero()
    {
        let lost = amount(plant, lost).percent(false);
        sentences.push(format!(
            "{lost} of its arrivals find no room, and are lost."
        ));
    }
    let receivers = plant.model.receivers(node);
    if !receivers.is_empty() {
        sentences.push(format!("It sends its items to {}.", say.names(receivers)));
    }
    let queues = plant.figures.queues.iter().filter(|queue| queue.to == node);
    for queue in queues.take(MOST_QUEUES) {
        sentences.push(queue_in_words(plant, queue));
    }
    if !plant.is_proved() {
        sentences.push("The plant was not seen to repeat, so its class is not known.".to_owned());
    }
    sentences
}

/// A sentence for each kind of people and shared machines that the node uses.
fn resources_used(plant: &PlantAnalysis, node: NodeId) -> Vec<String> {
    let names = plant.model.names_of(NameOf::Resource);
    let mut sentences = Vec::new();
    for resource in &plant.figures.resources {
        if let Some(own) = resource.uses.iter().find(|it| it.node == node) {
            let name = short_name(names[resource.resource.0]);
            let here = amount(plant, own.busy).percent(false);
            let in_all = amount(plant, resource.busy).percent(false);
            sentences.push(format!(
                "It uses {name}: busy {here} here, {in_all} in all."
            ));
        }
    }
    sentences
}

fn queue_in_words(plant: &PlantAnalysis, queue: &QueueFigures<Exact>) -> String {
    let from = phrases(plant).names(&queue.from);
    match (queue.mean, queue.peak) {
        (_, Some(0)) => format!("No item from {from} waits."),
        (Some(mean), Some(peak)) => {
            let mean = amount(plant, mean).shown(false);
            format!("The queue from {from} holds {mean} on average, and at most {peak}.")
        }
        _ if queue.growth.is_none() => format!("The supply from {from} is endless."),
        _ => format!("The queue from {from} grows for ever."),
    }
}

fn phrases(plant: &PlantAnalysis) -> Phrases<'_> {
    Phrases {
        model: &plant.model,
        exact: false,
    }
}

fn amount(plant: &PlantAnalysis, figure: Exact) -> Amount {
    Amount::of_run(figure, plant.is_proved())
}
