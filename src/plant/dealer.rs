//! Deals items out to choices in given shares, as evenly as can be and with no chance in it.
//!
//! The method is known as smooth weighted round-robin.

/// Item n goes to the choice with the greatest n × share − (items it has had), and on a tie to the first of them.
#[derive(Debug, Clone)]
pub struct Dealer {
    /// What each choice is owed, in the units of the weights. These add up to 0.
    owed: Vec<i128>,
}

impl Dealer {
    pub fn new(choices: usize) -> Self {
        Self {
            owed: vec![0; choices],
        }
    }

    /// The choice for the next item. Each choice's share is its weight over the sum of the weights.
    pub fn deal(&mut self, weights: &[u64]) -> usize {
        let mut chosen = 0;
        let mut total = 0;
        for (choice, &weight) in weights.iter().enumerate() {
            self.owed[choice] += i128::from(weight);
            total += i128::from(weight);
            if self.owed[choice] > self.owed[chosen] {
                chosen = choice;
            }
        }
        self.owed[chosen] -= total;
        chosen
    }

    /// Two dealers with equal states make the same choices from then on.
    pub fn state(&self) -> &[i128] {
        &self.owed
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quarter_is_every_fourth_and_a_tie_goes_to_the_first() {
        let mut dealer = Dealer::new(2);
        let dealt: Vec<usize> = (0..8).map(|_| dealer.deal(&[3, 1])).collect();
        assert_eq!(dealt, [0, 0, 1, 0, 0, 0, 1, 0]);
        assert_eq!(dealer.state(), [0, 0]);
    }
}
