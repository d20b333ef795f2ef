//! The native half of `scripts/bench`.

fn main() {
    let start = std::time::Instant::now();
    println!("{}", layerplan::benchmark_table(&|| start.elapsed().as_secs_f64() * 1000.0));
}
