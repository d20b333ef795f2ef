//! A code in the words of a tool that sends it.

use super::Code;
use super::xor::{Matrix, Order};

/// As wfb-ng names them, which is also how most Reed-Solomon libraries do.
pub fn of_block(code: Code) -> String {
    format!("fec_k={} fec_n={}", code.k, code.n)
}

pub fn of_raptorq(code: Code) -> String {
    format!("source_symbols={} repair_symbols={}", code.k, code.parity())
}

/// An option of an SRT address.
pub fn of_latency(ms: f64) -> String {
    format!("latency={}", ms.floor())
}

/// An option of an SRT address, or of FFmpeg. That always sends the rows' parity, so without it this is GStreamer's.
pub fn of_matrix(matrix: &Matrix) -> String {
    let (columns, rows) = (matrix.columns, matrix.rows);
    match (matrix.order, matrix.has_row_parity) {
        (Order::Srt, true) => format!("packetfilter=fec,cols:{columns},rows:{rows},layout:even"),
        (Order::Srt, false) => format!("packetfilter=fec,cols:{columns},rows:-{rows},layout:even"),
        (Order::Smpte, true) => format!("-fec prompeg=l={columns}:d={rows}"),
        (Order::Smpte, false) => format!("rtpst2022-1-fecenc columns={columns} rows={rows} enable-row-fec=false"),
    }
}
