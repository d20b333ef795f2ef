//! Prints the JSON Schema of all that passes between the page and the wasm module.

fn main() {
    println!("{}", layerplan::page_schema());
}
