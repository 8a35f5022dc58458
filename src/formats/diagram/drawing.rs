//! What the diagram of a model shows, in no particular language.

pub struct Drawing {
    /// An arrow names a shape by its position here. The model's nodes come first, in their order.
    pub shapes: Vec<Shape>,
    pub arrows: Vec<Arrow>,
}

pub struct Shape {
    pub outline: Outline,
    /// The lines of its label, not yet escaped.
    pub lines: Vec<String>,
}

/// What a shape stands for. Each language has its own outline for each of these.
#[derive(Clone, Copy)]
pub enum Outline {
    /// A node that takes time.
    Timed,
    /// A node that only joins, splits or counts items.
    Trigger,
    /// Orders or parts that come from outside.
    Arrivals,
    /// People whom several operations share.
    People,
    /// Machines that several operations share.
    Machines,
}

pub struct Arrow {
    pub from: usize,
    pub to: usize,
    pub stroke: Stroke,
    /// Not yet escaped. It may be empty.
    pub label: String,
}

#[derive(Clone, Copy)]
pub enum Stroke {
    /// Items move this way.
    Flow,
    /// A signal goes back this way, to let a new item in.
    Signal,
    /// Nothing moves here: a resource serves a node. The line has no arrowhead.
    Service,
}
