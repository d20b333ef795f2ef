//! Prints the JSON Schema of the npm package's types.

fn main() {
    println!("{}", layerplan::npm_schema());
}
