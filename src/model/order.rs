//! Topological order, without recursion.

/// Nodes in the direction of flow: each feeds the next, and the last feeds the first.
#[derive(Debug, PartialEq, Eq)]
pub struct Loop(pub Vec<usize>);

impl Loop {
    /// "a -> b -> a", with the middle of a long loop left out.
    pub fn describe(&self, name: impl Fn(usize) -> String) -> String {
        const SHOWN: usize = 8;
        let mut names: Vec<String> = self.0.iter().take(SHOWN).map(|&node| name(node)).collect();
        if self.0.len() > SHOWN {
            names.push(format!("({} more)", self.0.len() - SHOWN));
        }
        names.push(name(self.0[0]));
        names.join(" -> ")
    }
}

/// The nodes with each after its inputs. An order that already is so stays as it is.
pub fn topological_order(inputs: &[Vec<usize>]) -> Result<Vec<usize>, Loop> {
    #[derive(Clone, Copy, PartialEq)]
    enum Visit {
        Not,
        Open,
        Done,
    }
    let mut visits = vec![Visit::Not; inputs.len()];
    let mut order = Vec::with_capacity(inputs.len());
    let mut path = Vec::new();
    for root in 0..inputs.len() {
        if visits[root] == Visit::Not {
            visits[root] = Visit::Open;
            path.push((root, inputs[root].iter()));
        }
        while let Some((node, unvisited)) = path.last_mut() {
            match unvisited.next().map(|&input| (input, visits[input])) {
                Some((input, Visit::Not)) => {
                    visits[input] = Visit::Open;
                    path.push((input, inputs[input].iter()));
                }
                Some((input, Visit::Open)) => {
                    let downstream = path.iter().rev().map(|&(node, _)| node).take_while(|&node| node != input);
                    return Err(Loop(std::iter::once(input).chain(downstream).collect()));
                }
                Some((_, Visit::Done)) => {}
                None => {
                    visits[*node] = Visit::Done;
                    order.push(*node);
                    path.pop();
                }
            }
        }
    }
    Ok(order)
}
