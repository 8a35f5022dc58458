//! What a column can mean.

/// What the cells of a column tell about the task in their row.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// A name or an id. Links may go by any column that has this role.
    Name,
    /// The time of the task. Several such columns are added up.
    Time,
    /// The unit of the row's times.
    Unit,
    Predecessors,
    Successors,
    Machines,
    Setup,
    Description,
    /// The wait between a linked task and this one.
    Lag,
    /// The depth of the row in an outline.
    Level,
    Buffer,
    Stock,
    /// The standard deviation of the time.
    Sd,
    Optimistic,
    Likely,
    Pessimistic,
    /// One of several stopwatch readings.
    Reading,
    /// The event at which the task starts, in a network whose tasks are arrows.
    From,
    /// The event at which the task ends.
    To,
    /// Yes or no: whether the task is part of the line.
    Active,
    /// A kind of work. The rows that share a name are then parts of one task, and are added up.
    Category,
    Mtbf,
    Mttr,
    /// The share of the time in which the machine can work.
    Uptime,
    /// The share of the items that are good.
    Yield,
    /// The share of the items that are thrown away.
    Scrap,
    /// How many items are made between two set-ups.
    Lot,
    /// The part of the time that needs a person.
    Manual,
    /// The part of the time in which the machine runs alone.
    Auto,
    /// The person's way to the next task.
    Walk,
    /// The person who does the task.
    By,
    /// The shared machine that the task runs on.
    At,
    /// The time for the one product that the title names.
    Variant,
    /// The product whose route has this step.
    Product,
    /// How much of that product is made.
    Quantity,
    Ignore,
}

impl Role {
    /// Every role, in the order of the variants.
    pub const ALL: [Self; 36] = [
        Self::Name,
        Self::Time,
        Self::Unit,
        Self::Predecessors,
        Self::Successors,
        Self::Machines,
        Self::Setup,
        Self::Description,
        Self::Lag,
        Self::Level,
        Self::Buffer,
        Self::Stock,
        Self::Sd,
        Self::Optimistic,
        Self::Likely,
        Self::Pessimistic,
        Self::Reading,
        Self::From,
        Self::To,
        Self::Active,
        Self::Category,
        Self::Mtbf,
        Self::Mttr,
        Self::Uptime,
        Self::Yield,
        Self::Scrap,
        Self::Lot,
        Self::Manual,
        Self::Auto,
        Self::Walk,
        Self::By,
        Self::At,
        Self::Variant,
        Self::Product,
        Self::Quantity,
        Self::Ignore,
    ];

    /// What `--column` and messages call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Name => "name",
            Self::Time => "time",
            Self::Unit => "unit",
            Self::Predecessors => "predecessors",
            Self::Successors => "successors",
            Self::Machines => "machines",
            Self::Setup => "setup",
            Self::Description => "description",
            Self::Lag => "lag",
            Self::Level => "level",
            Self::Buffer => "buffer",
            Self::Stock => "stock",
            Self::Sd => "sd",
            Self::Optimistic => "optimistic",
            Self::Likely => "likely",
            Self::Pessimistic => "pessimistic",
            Self::Reading => "reading",
            Self::From => "from",
            Self::To => "to",
            Self::Active => "active",
            Self::Category => "category",
            Self::Mtbf => "mtbf",
            Self::Mttr => "mttr",
            Self::Uptime => "uptime",
            Self::Yield => "yield",
            Self::Scrap => "scrap",
            Self::Lot => "lot",
            Self::Manual => "manual",
            Self::Auto => "auto",
            Self::Walk => "walk",
            Self::By => "by",
            Self::At => "at",
            Self::Variant => "variant",
            Self::Product => "product",
            Self::Quantity => "quantity",
            Self::Ignore => "ignore",
        }
    }

    /// Whether a task can get its time from such a column.
    pub(super) fn gives_time(self) -> bool {
        matches!(
            self,
            Self::Time
                | Self::Optimistic
                | Self::Likely
                | Self::Pessimistic
                | Self::Reading
                | Self::Manual
                | Self::Auto
                | Self::Variant
        )
    }

    /// Whether the cells of such a column are times, and so may have units.
    pub(super) fn holds_times(self) -> bool {
        self.gives_time()
            || matches!(
                self,
                Self::Setup | Self::Lag | Self::Sd | Self::Mtbf | Self::Mttr | Self::Walk
            )
    }

    /// Whether the cells of such a column list other tasks.
    pub(super) fn lists_links(self) -> bool {
        matches!(self, Self::Predecessors | Self::Successors)
    }

    /// Whether several columns of one table can have this role.
    pub(super) fn takes_several(self) -> bool {
        self.lists_links()
            || matches!(
                self,
                Self::Name
                    | Self::Time
                    | Self::Setup
                    | Self::Reading
                    | Self::Variant
                    | Self::Ignore
            )
    }
}
