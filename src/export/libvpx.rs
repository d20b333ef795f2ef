//! The plan's layers as VP9 spatial layers, in a C function for libvpx.

use super::{Job, inexpressible, script};
use crate::error::Result;
use crate::plan::evaluate::evaluate;
use crate::plan::{Layer, TitlePlan, sent_kbps};
use crate::scenario::document::Delivery;

/// libvpx's `VPX_SS_MAX_LAYERS`.
const MOST_LAYERS: usize = 5;

pub fn layers(job: &mut Job) -> Result<String> {
    if job.problem.delivery == Delivery::Simulcast {
        return Err(inexpressible(
            "libvpx's layers build on each other, but this plan is simulcast; set delivery to layered, or export webrtc or ffmpeg",
        ));
    }
    let layers = spatial_layers(job)?;
    if job.report().layers.iter().any(|layer| layer.n > layer.k) {
        job.warn(
            "parity_not_included",
            "libvpx makes the source only; the score holds if your transport adds the plan's parity",
        );
    }
    job.warn_without_resolutions("each layer's size is chosen from its rate");
    // Without resolutions, the rate goes with the area to the power 0.75, in quarters of the full height.
    let top_layer = layers[layers.len() - 1];
    let by_rate =
        |layer: &Layer| (4.0 * libm::pow(layer.source_kbps / top_layer.source_kbps, 2.0 / 3.0)).round() as u16;
    let height_of = |layer: &Layer| job.resolution(layer).map_or(by_rate(layer), |size| size.1);
    let top = height_of(&top_layer);
    let (mut below, mut least_height, mut lines) = (0, 1, String::new());
    for (i, layer) in layers.iter().enumerate() {
        // Spatial layers count their own rate alone, in whole kbit/s, and may not shrink.
        let added = (crate::units::round_down(layer.source_kbps).saturating_sub(below)).max(1);
        let height = height_of(layer).min(top).max(least_height);
        (below, least_height) = (below + added, height);
        lines += &format!("\n    cfg->layer_target_bitrate[{i}] = {added}; /* {below} kbit/s with those below */\n");
        lines += &format!("    svc->scaling_factor_num[{i}] = {height};\n    svc->scaling_factor_den[{i}] = {top};\n");
        lines += &format!("    svc->min_quantizers[{i}] = 2;\n    svc->max_quantizers[{i}] = 63;\n");
    }
    let mut remarks = job.remarks("VP9 spatial layers");
    remarks.push(if layers.len() > 1 {
        "Call it before vpx_codec_enc_init, then set the controls VP9E_SET_SVC to 1 and VP9E_SET_SVC_PARAMETERS to svc."
            .into()
    } else {
        "Call it before vpx_codec_enc_init. Leave VP9E_SET_SVC off: with one layer, it would stop the rate control."
            .into()
    });
    // In C, a backslash or its trigraph at a line's end carries the comment on.
    let remarks = script::comment("//", &remarks).replace("\\\n", "\\.\n").replace("??/\n", "??/.\n");
    Ok(format!(
        "{remarks}#include <vpx/vp8cx.h>\n#include <vpx/vpx_encoder.h>\n\n\
         void configure_layers(vpx_codec_enc_cfg_t *cfg, vpx_svc_extra_cfg_t *svc) {{\n    \
         cfg->rc_end_usage = VPX_CBR;\n    cfg->g_lag_in_frames = 0;\n    \
         cfg->g_error_resilient = 1; /* or only the top layer decodes */\n    \
         cfg->rc_buf_sz = 1000;\n    cfg->rc_buf_initial_sz = 500;\n    cfg->rc_buf_optimal_sz = 600;\n    cfg->rc_target_bitrate = {below};\n    \
         cfg->ss_number_layers = {};\n    cfg->ts_number_layers = 1;\n    cfg->ts_rate_decimator[0] = 1;\n{lines}}}\n",
        layers.len()
    ))
}

fn spatial_layers(job: &mut Job) -> Result<Vec<Layer>> {
    if job.report().layers.len() <= MOST_LAYERS {
        return Ok(job.sources());
    }
    let all = job.solved.plan.titles[job.title.index].layers();
    if all.is_empty() {
        return Err(inexpressible(format!(
            "libvpx has at most {MOST_LAYERS} spatial layers; set max_layers to {MOST_LAYERS}"
        )));
    }
    let kept = job.best_of(job.title, all.to_vec(), MOST_LAYERS)?;
    let outcomes = evaluate(job.problem, job.title, &TitlePlan::Layers(kept.clone()));
    let departure = format!("libvpx takes only {MOST_LAYERS} of the {} layers", all.len());
    job.rescored(
        &departure,
        &outcomes,
        sent_kbps(&kept, Delivery::Layered),
        &format!("; to plan for it, set max_layers to {MOST_LAYERS}"),
    );
    Ok(kept)
}
