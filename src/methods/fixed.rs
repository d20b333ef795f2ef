//! The plan that the scenario itself holds: pinned, edited by hand, or made for another audience.

use super::budget;
use crate::error::{Error, Result, Warning};
use crate::limits;
use crate::loss::Code;
use crate::plan::{Layer, Plan, PriorityPlan, Stripe, TitlePlan};
use crate::scenario::document::{Delivery, GivenBase, GivenBlock, GivenLayer};
use crate::scenario::problem::{Problem, Title};
use crate::units::{Pixels, fits, round_down};
use crate::words;

pub fn plan(problem: &Problem) -> Result<Plan> {
    let mut plan = Plan::default();
    for title in &problem.titles {
        let given = title_plan(problem, title, &mut plan.warnings).map_err(|e| e.under(&title.path()))?;
        plan.titles.push(given);
    }
    budget::require(problem, plan.titles.iter().map(|title| title.sent_kbps(problem)).sum(), "the given layers")?;
    Ok(plan)
}

fn title_plan(problem: &Problem, title: &Title, warnings: &mut Vec<Warning>) -> Result<TitlePlan> {
    let (plan, layer_count) = match (&title.given.base, &title.given.block, &title.given.layers) {
        (Some(base), Some(block), _) => {
            let plan = priority_plan(problem, base, block)?;
            let rates = plan.source_rates(problem);
            check_rates(title, &rates).map_err(|e| Error { path: "block".into(), ..e })?;
            (TitlePlan::Priority(plan), rates.len())
        }
        (base @ Some(_), None, _) | (base @ None, Some(_), _) => {
            let missing = if base.is_some() { "block" } else { "base" };
            return Err(Error::missing(missing, "base and block go together; give both, or layers alone"));
        }
        (None, None, Some(given)) => {
            let mut layers = Vec::new();
            for (i, given) in given.iter().enumerate().take(limits::LAYERS as usize + 1) {
                let layer = layer(problem, given).map_err(|e| e.under(&format!("layers[{i}]")))?;
                warnings.extend(rounded_parity(given, &layer, format!("{}.layers[{i}].parity_kbps", title.path())));
                layers.push(layer);
            }
            add_resolutions(title, given, &mut layers)?;
            let rates: Vec<f64> = layers.iter().map(|layer| layer.source_kbps).collect();
            check_rates(title, &rates).map_err(|e| e.under("layers"))?;
            (TitlePlan::Layers(layers), rates.len())
        }
        (None, None, None) => {
            return Err(Error::missing(
                "layers",
                "the fixed method scores given layers; add them, such as [{\"source_kbps\": 800, \"parity_kbps\": 160}]",
            ));
        }
    };
    if layer_count > problem.max_layers {
        let message = format!(
            "{} has {layer_count} layers, more than max_layers allows other methods",
            words::quoted(&title.name)
        );
        warnings.push(Warning::new("over_max_layers", "max_layers", message));
    }
    Ok(plan)
}

fn add_resolutions(title: &Title, given: &[GivenLayer], layers: &mut [Layer]) -> Result<()> {
    let shape = title
        .worth
        .sizes()
        .filter(|sizes| sizes.following.is_none())
        .map_or((16, 9), |sizes| sizes.all[sizes.all.len() - 1].resolution);
    let mut below = 0;
    for (i, (given, layer)) in given.iter().zip(layers).enumerate() {
        let Some(height) = given.height.map(Pixels::get) else { continue };
        if height < below && title.worth.sizes().is_some() {
            let message = format!("found {height} after {below}; heights must not fall as the rate rises");
            return Err(Error::invalid(format!("layers[{i}].height"), message));
        }
        let measured = title.curve.by_height.iter().find(|entry| entry.height.get() == height).map(|entry| entry.width);
        let width =
            given.width.or(measured).map_or(height * u32::from(shape.0) / u32::from(shape.1) / 2 * 2, Pixels::get);
        (layer.resolution, below) = (Some((width.clamp(1, u16::MAX.into()) as u16, height as u16)), height);
    }
    Ok(())
}

fn check_rates(title: &Title, rates: &[f64]) -> Result<()> {
    if rates.len() > limits::LAYERS as usize {
        return Err(Error::over_limit("", format!("found too many layers; keep at most {}", limits::LAYERS)));
    }
    for (i, &rate) in rates.iter().enumerate() {
        let refuse = |remedy: String| {
            Err(Error::invalid(format!("[{i}].source_kbps"), format!("found {}{remedy}", words::kbps(rate))))
        };
        if i > 0 && fits(rate, rates[i - 1]) {
            return refuse(format!(
                " after {}; each layer's rate includes those below, so list rising rates",
                words::kbps(rates[i - 1])
            ));
        }
        if title.worth.quality(rate, i + 1).is_none() {
            return refuse(format!(
                ", which does not play; layer {} needs at least {}",
                i + 1,
                words::kbps(title.worth.lowest_kbps(i + 1))
            ));
        }
    }
    Ok(())
}

fn layer(problem: &Problem, given: &GivenLayer) -> Result<Layer> {
    let given_k = given.k.map(|k| k.get() as usize);
    let source_kbps = (given.source_kbps.map(|rate| rate.get()))
        .or(given_k.map(|k| problem.packets.kbps(k)))
        .ok_or_else(|| Error::missing("source_kbps", "give the layer's source_kbps, or its k"))?;
    let k = given_k.unwrap_or(problem.packets.covering(source_kbps).max(1));
    // A thousandth of a packet is allowed for, since people round the rates that they copy.
    let parity = given.parity_kbps.map(|rate| rate.get() * k as f64 / source_kbps);
    let whole_parity = parity.map_or(0, |packets| round_down(packets + 1e-3).min(u32::MAX as usize / 2));
    let code = checked_code(k, given.n.map_or(k.saturating_add(whole_parity), |n| n.get() as usize))?;
    let layer = Layer::new(source_kbps, code);
    if given.n.is_some() && parity.is_some_and(|packets| (packets - code.parity() as f64).abs() > 0.1) {
        let message = format!(
            "it disagrees with n and k, which give {}; remove n to go by the rate, or parity_kbps to go by n",
            words::kbps(layer.parity_kbps())
        );
        return Err(Error::invalid("parity_kbps", message));
    }
    Ok(layer)
}

fn checked_code(k: usize, n: usize) -> Result<Code> {
    if n < k {
        return Err(Error::invalid(
            "n",
            format!("found {n}; a block holds its source packets, so give at least k, which is {k}"),
        ));
    }
    Ok(Code { k, n })
}

fn rounded_parity(given: &GivenLayer, layer: &Layer, path: String) -> Option<Warning> {
    let asked = given.parity_kbps.filter(|_| given.n.is_none())?.get();
    (asked - layer.parity_kbps() > 0.01 * layer.source_kbps / layer.code.k as f64).then(|| {
        let message = format!(
            "{} is no whole number of packets, so it is scored as {}",
            words::kbps(asked),
            words::kbps(layer.parity_kbps())
        );
        Warning::new("parity_rounded", path, message)
    })
}

fn priority_plan(problem: &Problem, base: &GivenBase, block: &GivenBlock) -> Result<PriorityPlan> {
    if problem.delivery == Delivery::Simulcast {
        return Err(Error::invalid(
            "block",
            "a priority block's layers build on each other; set delivery to \"layered\"",
        ));
    }
    if block.n as usize > problem.codes.longest_block() {
        return Err(Error::over_limit(
            "block.n",
            format!("found {}; give at most {}", block.n, problem.codes.longest_block()),
        ));
    }
    let base = checked_code(base.k.get() as usize, base.n.get() as usize).map_err(|e| e.under("base"))?;
    let stripes: Vec<Stripe> = (block.layers.iter())
        .map(|stripe| Stripe { k: stripe.k.get() as usize, height_bytes: stripe.height_bytes.get() as usize })
        .collect();
    let (mut least_k, mut height) = (1, 0);
    for (i, stripe) in stripes.iter().enumerate() {
        if !(least_k..=block.n as usize).contains(&stripe.k) {
            let message =
                format!("found {}; k never falls and is at most n, so give {least_k} to {}", stripe.k, block.n);
            return Err(Error::invalid(format!("block.layers[{i}].k"), message));
        }
        (least_k, height) = (stripe.k, height + stripe.height_bytes);
        if height > problem.packet_bytes {
            let message = format!(
                "the heights reach {height} bytes here; keep their sum within packet_bytes, which is {}",
                problem.packet_bytes
            );
            return Err(Error::invalid(format!("block.layers[{i}].height_bytes"), message));
        }
    }
    Ok(PriorityPlan { base, packets: block.n as usize, stripes })
}
