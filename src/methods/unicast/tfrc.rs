//! The TCP-friendly rate of RFC 5348, section 3.1, with `b = 1` and `t_RTO = 4 R`.

/// Infinite where nothing is lost.
pub fn kbps(packet_bytes: usize, rtt_ms: f64, loss_event_rate: f64) -> f64 {
    let p = loss_event_rate;
    let ms_per_packet =
        rtt_ms * ((2.0 * p / 3.0).sqrt() + 4.0 * 3.0 * (3.0 * p / 8.0).sqrt() * p * (1.0 + 32.0 * p * p));
    8.0 * packet_bytes as f64 / ms_per_packet
}
