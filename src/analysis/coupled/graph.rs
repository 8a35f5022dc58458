//! A directed graph in compressed rows: the arcs of all vertices lie in one list, vertex after vertex.

/// Each vertex lists the arcs that lead into it. An arc `A` itself says where it comes from.
pub struct Graph<A> {
    arcs: Vec<A>,
    /// Where the arcs of each vertex start, and then where those of the last one end.
    starts: Vec<u32>,
}

impl<A> Graph<A> {
    /// An empty graph, to be filled with [`Self::add`] and [`Self::next_vertex`].
    pub fn with_room(vertices: usize) -> Self {
        let mut starts = Vec::with_capacity(vertices + 1);
        starts.push(0);
        Self {
            arcs: Vec::with_capacity(2 * vertices),
            starts,
        }
    }

    /// Adds an arc into the vertex that is being built.
    #[inline]
    pub fn add(&mut self, arc: A) {
        self.arcs.push(arc);
    }

    /// Completes the vertex that is being built.
    #[inline]
    pub fn next_vertex(&mut self) {
        self.starts.push(self.arcs.len() as u32);
    }

    pub fn vertex_count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn arc_count(&self) -> usize {
        self.arcs.len()
    }

    #[inline]
    pub fn arcs_into(&self, vertex: usize) -> &[A] {
        let start = self.starts[vertex] as usize;
        let end = self.starts[vertex + 1] as usize;
        &self.arcs[start..end]
    }
}

impl<A: Copy + Default> Graph<A> {
    /// Builds a graph by a counting sort, from pairs of a vertex and one of its arcs in any order.
    pub fn from_unsorted(vertices: usize, pairs: impl Iterator<Item = (usize, A)> + Clone) -> Self {
        let mut starts = vec![0u32; vertices + 1];
        for (vertex, _) in pairs.clone() {
            starts[vertex + 1] += 1;
        }
        for vertex in 0..vertices {
            starts[vertex + 1] += starts[vertex];
        }
        let mut arcs = vec![A::default(); starts[vertices] as usize];
        let mut next_free = starts.clone();
        for (vertex, arc) in pairs {
            arcs[next_free[vertex] as usize] = arc;
            next_free[vertex] += 1;
        }
        Self { arcs, starts }
    }
}
