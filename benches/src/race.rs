//! Interleaved runs of several parsers on the same inputs.

use std::hint::black_box;
use std::time::{Duration, Instant};

const ROUNDS: usize = 60;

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
    /// Prints a Markdown table. Returns each entrant's speed against the baseline, fastest first.
    pub fn run(&self) -> Vec<(&'static str, f64)> {
        let mut speeds = vec![vec![0.0_f64; self.inputs.len()]; self.entrants.len()];
        for (input, (_, text)) in self.inputs.iter().enumerate() {
            let megabytes = text.len() as f64 / 1e6;
            for round in 0..ROUNDS {
                // The order changes, since each run inherits the heap and the caches of the one before.
                let mut order: Vec<_> = (0..self.entrants.len()).collect();
                fastrand::Rng::with_seed(round as u64).shuffle(&mut order);
                for index in order {
                    speeds[index][input] = speeds[index][input]
                        .max(megabytes / self.entrants[index].time(text).as_secs_f64());
                }
            }
        }
        let mean = |speeds: &[f64]| speeds.iter().product::<f64>().powf(1.0 / speeds.len() as f64);
        let mut rows: Vec<_> = self.entrants.iter().zip(speeds).collect();
        rows.sort_by(|a, b| mean(&b.1).total_cmp(&mean(&a.1)));
        let baseline = rows
            .iter()
            .find(|(entrant, _)| entrant.name == self.baseline)
            .map_or(f64::NAN, |(_, speeds)| mean(speeds));

        let names: Vec<_> = self.inputs.iter().map(|input| input.0).collect();
        println!(
            "\n### {}\n\n| Parser | {}, MB/s | Ratio | Peak heap per byte |\n|---|--:|--:|--:|",
            self.title,
            names.join(" / ")
        );
        for (entrant, speeds) in &rows {
            let memory = self.inputs.iter().map(|(_, text)| {
                entrant.memory(text).map_or("".into(), |memory| format!("{memory:.1}"))
            });
            let shown: Vec<_> = speeds.iter().map(|speed| format!("{speed:.0}")).collect();
            println!(
                "| {} | {} | {:.2} | {} |",
                entrant.name,
                shown.join(" / "),
                mean(speeds) / baseline,
                memory.collect::<Vec<_>>().join(" / ")
            );
        }
        rows.iter().map(|(entrant, speeds)| (entrant.name, mean(speeds) / baseline)).collect()
    }
}
