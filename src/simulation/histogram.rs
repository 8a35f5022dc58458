//! The spread of the lead times of each product, in a fixed amount of memory.

use std::collections::BTreeMap;

/// A bin is this many bits of a float's fraction wide, which is about 2% of its value.
const BITS_KEPT: u32 = 5;

#[derive(Debug, Clone, Default)]
pub struct Histogram {
    /// By the product's position, and then by the bin's number.
    bins: BTreeMap<(usize, u64), Bin>,
}

/// Its values are taken to be spread evenly from the least to the greatest, so a value that never varies stays exact.
#[derive(Debug, Clone, Copy)]
struct Bin {
    count: u64,
    least: f64,
    greatest: f64,
}

impl Histogram {
    /// The value must not be negative.
    pub fn record(&mut self, product: usize, value: f64, count: u64) {
        // The bits of a float that is not negative rise with its value.
        let number = value.to_bits() >> (f64::MANTISSA_DIGITS - 1 - BITS_KEPT);
        let bin = Bin {
            count,
            least: value,
            greatest: value,
        };
        self.add_bin((product, number), bin);
    }

    pub fn add(&mut self, other: &Self) {
        for (&key, &bin) in &other.bins {
            self.add_bin(key, bin);
        }
    }

    fn add_bin(&mut self, key: (usize, u64), other: Bin) {
        let empty = Bin { count: 0, ..other };
        let bin = self.bins.entry(key).or_insert(empty);
        bin.count += other.count;
        bin.least = bin.least.min(other.least);
        bin.greatest = bin.greatest.max(other.greatest);
    }

    fn bins_of(&self, product: usize) -> impl Iterator<Item = &Bin> {
        self.bins
            .range((product, 0)..(product + 1, 0))
            .map(|(_, bin)| bin)
    }

    pub fn count(&self, product: usize) -> u64 {
        self.bins_of(product).map(|bin| bin.count).sum()
    }

    /// The value that this share of a product's items stay at or below.
    pub fn quantile(&self, product: usize, share: f64) -> Option<f64> {
        let mut wanted = share * self.count(product) as f64;
        for bin in self.bins_of(product) {
            if wanted <= bin.count as f64 {
                return Some(bin.least + (bin.greatest - bin.least) * wanted / bin.count as f64);
            }
            wanted -= bin.count as f64;
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::Histogram;

    #[test]
    fn quantiles_are_close_and_products_are_kept_apart() {
        let mut histogram = Histogram::default();
        for value in 1..=10_000 {
            histogram.record(0, f64::from(value), 1);
        }
        histogram.record(1, 7.3, 50);
        assert!((histogram.quantile(0, 0.95).unwrap() - 9500.0).abs() < 2.0);
        assert_eq!(histogram.quantile(1, 0.5), Some(7.3));
        assert_eq!(histogram.quantile(2, 0.5), None);
    }
}
