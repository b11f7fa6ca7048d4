// The end of ll1's program in against_bison.py. It reads and prints what against_bison.c does.

const ROUNDS: usize = 20;

fn main() {
    let text = std::io::read_to_string(std::io::stdin()).unwrap();
    let codes: Vec<u16> = text.split_whitespace().map(|code| code.parse().unwrap()).collect();
    let inputs: Vec<_> = codes.split(|&code| code == 0).filter(|it| !it.is_empty()).collect();
    let round = |_| {
        let (start, mut count) = (std::time::Instant::now(), 0);
        for input in &inputs {
            let tokens = input.iter().enumerate().map(|(at, &code)| (Ok::<_, &str>(code), at..at + 1));
            g::sentences(tokens, &mut count).unwrap();
        }
        (start.elapsed().as_nanos(), count)
    };
    let (best, count) = (0..ROUNDS).map(round).min().unwrap();
    println!("{best} {count}");
}
