//! The simplest way to write a time that fits what was observed.

use statrs::distribution::{ContinuousCDF, Exp, Gamma, LogNormal};

use super::figures::{mean, quantile, sorted, standard_deviation};

/// Times that vary by less than this share of their mean are written as fixed.
const NEARLY_FIXED: f64 = 0.02;
/// A distribution fits if its shares differ from the observed ones by no more than this, or by no more
/// than chance explains.
const GOOD_FIT: f64 = 0.03;
/// The 1% limit of the Kolmogorov-Smirnov test, times the root of the number of values.
const CHANCE_LIMIT: f64 = 1.63;
const MOST_SAMPLES: usize = 20;

/// The text of a `time` for these values, of which there must be at least one.
pub fn time_text(values: &[f64]) -> String {
    let average = mean(values.iter().copied());
    let sd = standard_deviation(values);
    if sd <= NEARLY_FIXED * average {
        return number(average);
    }
    let values = sorted(values.iter().copied());
    let limit = GOOD_FIT.max(CHANCE_LIMIT / (values.len() as f64).sqrt());
    let cv = sd / average;

    let exponential = Exp::new(1.0 / average).map_or(1.0, |it| distance(&values, &it));
    if exponential <= limit && (cv - 1.0).abs() < 0.15 {
        return format!("{{ dist: exponential, mean: {} }}", number(average));
    }
    let gamma = Gamma::new(1.0 / (cv * cv), average / (sd * sd));
    let gamma = gamma.map_or(1.0, |it| distance(&values, &it));
    let log_variance = (1.0 + cv * cv).ln();
    let lognormal = LogNormal::new(average.ln() - log_variance / 2.0, log_variance.sqrt());
    let lognormal = lognormal.map_or(1.0, |it| distance(&values, &it));
    if gamma.min(lognormal) <= limit {
        let family = if gamma <= lognormal {
            "gamma"
        } else {
            "lognormal"
        };
        let mean = number(average);
        let sd = number(sd);
        return format!("{{ dist: {family}, mean: {mean}, sd: {sd} }}");
    }
    format!(
        "{{ dist: samples, values: [{}] }}",
        samples(&values).join(", ")
    )
}

/// The greatest difference between an observed share and that of the distribution, at each percentile.
fn distance(sorted: &[f64], distribution: &impl ContinuousCDF<f64, f64>) -> f64 {
    let mut greatest: f64 = 0.0;
    for percent in 1..100 {
        let share = f64::from(percent) / 100.0;
        greatest = greatest.max((distribution.cdf(quantile(sorted, share)) - share).abs());
    }
    greatest
}

/// A few values that stand for all: the means of equal slices. Their own mean is that of the whole.
fn samples(sorted: &[f64]) -> Vec<String> {
    let count = sorted.len().min(MOST_SAMPLES);
    let mut samples = Vec::new();
    for slice in 0..count {
        // Each value is repeated `count` times, so that the slices are equal for any number of values.
        let repeated = slice * sorted.len()..(slice + 1) * sorted.len();
        samples.push(number(mean(repeated.map(|index| sorted[index / count]))));
    }
    samples
}

/// A number to four digits, which is more than a log can support.
pub fn number(value: f64) -> String {
    const MOST_PLACES: f64 = 6.0;
    let places = (3.0 - value.log10().floor()).clamp(0.0, MOST_PLACES) as usize;
    let text = format!("{value:.places$}");
    if places == 0 {
        return text;
    }
    text.trim_end_matches('0').trim_end_matches('.').to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn evenly_drawn(distribution: &impl ContinuousCDF<f64, f64>) -> Vec<f64> {
        let shares = (0..2000).map(|index| (f64::from(index) + 0.5) / 2000.0);
        shares
            .map(|share| distribution.inverse_cdf(share))
            .collect()
    }

    #[test]
    fn the_simplest_form_that_fits_is_chosen() {
        assert_eq!(time_text(&[0.0, 0.0]), "0");
        assert_eq!(time_text(&[12.5, 12.4, 12.6]), "12.5");
        let exponential = time_text(&evenly_drawn(&Exp::new(0.125).unwrap()));
        assert_eq!(exponential, "{ dist: exponential, mean: 7.999 }");
        let lognormal = time_text(&evenly_drawn(&LogNormal::new(0.0, 0.8).unwrap()));
        assert!(lognormal.starts_with("{ dist: lognormal"), "{lognormal}");
        let two_kinds = time_text(&[[1.0; 300], [1.0; 300], [1.0; 300], [9.0; 300]].concat());
        assert_eq!(two_kinds.matches(" 9").count(), 5, "{two_kinds}");
    }
}
