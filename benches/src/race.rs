//! Interleaved runs of several parsers on the same inputs.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// A run keeps each entrant's best of so many rounds.
const ROUNDS: usize = 20;
const RUNS: usize = 5;

type Run<'a> = Box<dyn Fn(&'a str) -> Duration + 'a>;

pub struct Entrant<'a> {
    pub name: &'static str,
    run: Run<'a>,
    is_in_process: bool,
}

impl<'a> Entrant<'a> {
    /// Dropping the results is not timed.
    pub fn new<T>(name: &'static str, parse: impl Fn(&'a str) -> T + 'a) -> Self {
        let time = move |text| {
            let start = Instant::now();
            let _result = black_box(parse(black_box(text)));
            start.elapsed()
        };
        Self { name, run: Box::new(time), is_in_process: true }
    }

    pub fn outside(name: &'static str, run: impl Fn() -> Duration + 'a) -> Self {
        Self { name, run: Box::new(move |_| run()), is_in_process: false }
    }

    pub fn time(&self, text: &'a str) -> Duration {
        let mut time = Duration::ZERO;
        allocation_counter::opt_out(|| time = (self.run)(text));
        time
    }

    /// The most heap that it holds at once, for each byte of `text`.
    pub fn memory(&self, text: &'a str) -> Option<f64> {
        self.is_in_process.then_some(())?;
        let peak = allocation_counter::measure(|| _ = (self.run)(text)).bytes_max;
        Some(peak as f64 / text.len() as f64)
    }
}

pub struct Race<'a> {
    pub title: &'static str,
    pub baseline: &'static str,
    /// Each a name and a text.
    pub inputs: Vec<(&'a str, &'a str)>,
    pub entrants: Vec<Entrant<'a>>,
}

impl Race<'_> {
    /// Each entrant's best speed on each input.
    fn speeds(&self, rng: &mut fastrand::Rng) -> Vec<Vec<f64>> {
        let mut speeds = vec![vec![0.0_f64; self.inputs.len()]; self.entrants.len()];
        for (input, (_, text)) in self.inputs.iter().enumerate() {
            let megabytes = text.len() as f64 / 1e6;
            for _ in 0..ROUNDS {
                // The order changes, since each run inherits the heap and the caches of the one before.
                let mut order: Vec<_> = (0..self.entrants.len()).collect();
                rng.shuffle(&mut order);
                for index in order {
                    speeds[index][input] = speeds[index][input]
                        .max(megabytes / self.entrants[index].time(text).as_secs_f64());
                }
            }
        }
        speeds
    }

    /// Prints a Markdown table. Returns each entrant's speed against the baseline, fastest first.
    pub fn run(&self) -> Vec<(&'static str, f64)> {
        let mut rng = fastrand::Rng::with_seed(0);
        let runs: Vec<_> = (0..RUNS).map(|_| self.speeds(&mut rng)).collect();
        let mean = |speeds: &[f64]| speeds.iter().product::<f64>().powf(1.0 / speeds.len() as f64);
        let baseline = self.entrants.iter().position(|it| it.name == self.baseline).unwrap_or(0);
        let ratios =
            |index: usize| sorted(runs.iter().map(|run| mean(&run[index]) / mean(&run[baseline])));
        let mut rows: Vec<_> =
            (0..self.entrants.len()).map(|index| (index, ratios(index))).collect();
        rows.sort_by(|a, b| b.1[RUNS / 2].total_cmp(&a.1[RUNS / 2]));

        let names: Vec<_> = self.inputs.iter().map(|input| input.0).collect();
        println!(
            "\n### {}\n\n| Parser | {}, MB/s | Ratio | Peak heap per byte |\n|---|--:|--:|--:|",
            self.title,
            names.join(" / ")
        );
        for (index, ratios) in &rows {
            let entrant = &self.entrants[*index];
            let memory = self.inputs.iter().map(|(_, text)| {
                entrant.memory(text).map_or("".into(), |memory| format!("{memory:.1}"))
            });
            let median = |input: usize| sorted(runs.iter().map(|run| run[*index][input]))[RUNS / 2];
            let speeds: Vec<_> =
                (0..names.len()).map(|input| format!("{:.0}", median(input))).collect();
            let range = format!(" ({:.2}–{:.2})", ratios[0], ratios[RUNS - 1]);
            println!(
                "| {} | {} | {:.2}{} | {} |",
                entrant.name,
                speeds.join(" / "),
                ratios[RUNS / 2],
                if *index == baseline { "" } else { &range },
                memory.collect::<Vec<_>>().join(" / ")
            );
        }
        rows.iter().map(|(index, ratios)| (self.entrants[*index].name, ratios[RUNS / 2])).collect()
    }
}

fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values
}
