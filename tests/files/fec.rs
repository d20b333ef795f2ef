//! The calculator against enumeration, simulation and real decoders.

use layerplan::{FecCode, FecQuery, FecReport};
use rand_core::Rng;

use crate::Link;

fn query(link: &Link, source: u32) -> FecQuery {
    let query = FecQuery::new(link.loss, source);
    link.burst.map_or(query, |burst| query.burst(burst))
}

/// The chance of the patterns with at most `parity` losses, listed one by one.
fn chance_of_decoding(link: &Link, packets: u32, parity: u32, last: Option<bool>) -> f64 {
    if packets == 0 {
        return 1.0;
    }
    let loss = link.chance_after(last);
    let after_loss = parity.checked_sub(1).map_or(0.0, |left| chance_of_decoding(link, packets - 1, left, Some(true)));
    loss * after_loss + (1.0 - loss) * chance_of_decoding(link, packets - 1, parity, Some(false))
}

fn enumerated_failure(link: &Link, source: u32, parity: u32) -> f64 {
    1.0 - chance_of_decoding(link, source + parity, parity, None)
}

#[track_caller]
fn assert_close(found: f64, expected: f64, share: f64) {
    assert!((found - expected).abs() <= share * expected, "found {found}, expected {expected}");
}

/// Within four standard errors of a count of failures, and the report's own.
#[track_caller]
fn assert_agrees(report: &FecReport, failures: usize, blocks: usize) {
    assert!(failures >= 50, "too few failures to judge by");
    let error = ((failures as f64).sqrt() / blocks as f64).hypot(report.standard_error.unwrap_or(0.0));
    assert!(
        (report.block_failure - failures as f64 / blocks as f64).abs() < 4.0 * error,
        "{failures} of {blocks} against {report:?}"
    );
}

#[test]
fn the_least_parity_meets_its_target_and_one_less_does_not() {
    for (link, target, parity) in [(Link::new(0.05, None), 1e-3, 4), (Link::new(0.0003, Some(3.0)), 1e-5, 12)] {
        let report = query(&link, 8).least_parity(target).unwrap();
        assert_eq!(report.parity, parity);
        assert_close(report.block_failure, enumerated_failure(&link, 8, parity), 1e-6);
        assert!(report.block_failure <= target && enumerated_failure(&link, 8, parity - 1) > target);
    }
}

#[test]
fn five_percent_on_forty_packets_is_two_of_parity() {
    let link = Link::new(0.01, None);
    let report = query(&link, 40).best_within(0.05).unwrap();
    assert_eq!((report.source, report.parity), (40, 2));
    assert_close(report.block_failure, enumerated_failure(&link, 40, 2), 1e-9);
}

#[test]
fn bursts_of_four_make_twenty_plus_ten_fail_650_times_as_often() {
    let mut link = Link::new(0.1, Some(4.0));
    let report = query(&link, 20).with_parity(10).unwrap();
    assert_close(report.block_failure / report.independent_block_failure.unwrap(), 650.0, 0.01);
    assert_agrees(
        &report,
        (0..50_000).filter(|_| link.send(30).into_iter().filter(|&lost| lost).count() > 10).count(),
        50_000,
    );
}

#[test]
fn interleaving_trades_delay_for_failures_as_a_simulation_does() {
    let mut link = Link::new(0.1, Some(4.0));
    let report = query(&link, 20).interleave(3).stream(960.0, 1200).with_parity(10).unwrap();
    assert_agrees(
        &report,
        (0..50_000).filter(|_| link.send(90).into_iter().step_by(3).filter(|&lost| lost).count() > 10).count(),
        50_000,
    );
    assert_close(report.delay_ms, 600.0, 1e-12);
    assert_close(report.failure_interval_s.unwrap(), 0.2 / report.block_failure, 1e-12);
}

#[test]
fn no_code_within_the_caps_leaves_less_loss_than_the_best() {
    let best = FecQuery::within_delay(0.02, 270.0).stream(960.0, 1200).best_within(0.2).unwrap();
    assert!(best.delay_ms <= 270.0 && best.overhead <= 0.2);
    for source in 1..=27 {
        assert!(FecQuery::new(0.02, source).with_parity(source / 5).unwrap().residual_loss >= best.residual_loss);
    }
}

/// A packet on the wire: the source packets whose XOR it is, or none for another matrix's.
type Packet = Vec<usize>;

fn wire(code: FecCode, columns: usize, rows: usize, row_parity: bool) -> Vec<Packet> {
    let column = |index: usize| (0..rows).map(|row| row * columns + index).collect::<Packet>();
    let mut wire = Vec::new();
    for index in 0..columns * rows {
        wire.push(vec![index]);
        if code == FecCode::Smpte && index % rows == 0 {
            wire.push(Vec::new());
        }
        if row_parity && (index + 1) % columns == 0 {
            wire.push((index + 1 - columns..=index).collect());
        }
        if code == FecCode::Srt && rows > 1 && index >= columns * (rows - 1) {
            wire.push(column(index % columns));
        }
    }
    if code == FecCode::Smpte {
        // The next matrix goes in the same order, with this one's column parity in the gaps.
        let mut gaps = 0..columns;
        let next: Vec<Packet> = wire
            .iter()
            .map(|packet| if packet.is_empty() { column(gaps.next().unwrap()) } else { Vec::new() })
            .collect();
        wire.extend(next);
    }
    wire
}

/// Sends real words through XOR and a peeling decoder, and counts those that do not come back.
fn missing_after_peeling(wire: &[Packet], lost: &[bool], source: usize) -> usize {
    let word = |index: usize| (index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let arrived = wire.iter().zip(lost).filter(|(_, lost)| !**lost);
    let arrived: Vec<(&Packet, u64)> =
        arrived.map(|(packet, _)| (packet, packet.iter().fold(0, |xor, &index| xor ^ word(index)))).collect();
    let (mut known, mut has_progress) = (vec![None; source], true);
    while std::mem::take(&mut has_progress) {
        for (packet, payload) in &arrived {
            let mut unknown = packet.iter().filter(|&&index| known[index].is_none());
            if let (Some(&index), None) = (unknown.next(), unknown.next()) {
                known[index] = Some(packet.iter().fold(*payload, |xor, &other| xor ^ known[other].unwrap_or(0)));
                has_progress = true;
            }
        }
    }
    (0..source).filter(|&index| known[index] != Some(word(index))).count()
}

#[test]
fn xor_figures_agree_with_a_peeling_decoder() {
    const BLOCKS: usize = 40_000;
    let cases = [
        (FecCode::Smpte, 5, 4, true, 0.06, None),
        (FecCode::Smpte, 8, 4, true, 0.04, Some(4.0)),
        (FecCode::Smpte, 6, 5, false, 0.02, Some(2.0)),
        (FecCode::Srt, 10, 5, true, 0.03, Some(3.0)),
        (FecCode::Srt, 4, 4, true, 0.3, None),
        (FecCode::Srt, 5, 3, false, 0.02, None),
        (FecCode::Srt, 10, 1, true, 0.02, Some(2.0)),
    ];
    for (code, columns, rows, row_parity, loss, burst) in cases {
        let (mut link, wire) = (Link::new(loss, burst), wire(code, columns, rows, row_parity));
        let report = query(&link, 1).code(code).with_matrix(columns as u32, rows as u32, row_parity).unwrap();
        assert_eq!((report.source + report.parity) as usize, wire.iter().filter(|packet| !packet.is_empty()).count());
        let missing: Vec<usize> =
            (0..BLOCKS).map(|_| missing_after_peeling(&wire, &link.send(wire.len()), columns * rows)).collect();
        let failures = missing.iter().filter(|&&packets| packets > 0).count();
        assert_agrees(&report, failures, BLOCKS);
        assert_close(
            report.residual_loss,
            missing.iter().sum::<usize>() as f64 / (BLOCKS * columns * rows) as f64,
            0.03 + 5.0 / (failures as f64).sqrt(),
        );
    }
}

#[test]
fn xor_figures_hold_in_the_tail_against_every_pattern_of_loss() {
    let wire = wire(FecCode::Srt, 3, 3, true);
    for link in [Link::new(1e-4, None), Link::new(1e-7, Some(1.5))] {
        let failure_from = |bits: u32| {
            let lost: Vec<bool> = (0..wire.len()).map(|place| bits >> place & 1 == 1).collect();
            let step = |place: usize| {
                let loss = link.chance_after(place.checked_sub(1).map(|before| lost[before]));
                if lost[place] { loss } else { 1.0 - loss }
            };
            if missing_after_peeling(&wire, &lost, 9) > 0 { (0..wire.len()).map(step).product() } else { 0.0 }
        };
        let exact: f64 = (0..1 << wire.len()).map(failure_from).sum();
        assert!(exact < 1e-6);
        assert_close(query(&link, 1).code(FecCode::Srt).with_matrix(3, 3, true).unwrap().block_failure, exact, 0.03);
    }
}

#[test]
fn xor_searches_keep_to_their_caps_and_the_standard() {
    let query = FecQuery::new(0.005, 100).burst(2.0).code(FecCode::Smpte);
    let (cheapest, best) = (query.least_parity(5e-3).unwrap(), query.best_within(0.3).unwrap());
    assert!(cheapest.block_failure <= 5e-3 && best.overhead <= 0.3);
    for (columns, rows) in [(10, 10), (5, 20), (20, 5), (8, 6), (12, 8)] {
        let other = query.with_matrix(columns, rows, true).unwrap();
        assert!(other.overhead >= cheapest.overhead || other.block_failure > 5e-3);
        assert!(other.residual_loss >= 0.95 * best.residual_loss, "{other:?} beats {best:?}");
    }
    assert_eq!(query.with_matrix(11, 10, true).unwrap_err().path, "columns");
    assert_eq!(query.best_within(0.01).unwrap_err().code, "unreachable");
}

/// Whether the `raptorq` crate gives back `source` packets from those of a block that are not `lost`.
fn raptorq_decodes(packets: &[raptorq::EncodingPacket], lost: &[bool], data: &[u8]) -> bool {
    let mut decoder = raptorq::SourceBlockDecoder::new(0, &raptorq_settings(), data.len() as u64);
    let arrived = packets.iter().zip(lost).filter(|(_, lost)| !**lost).map(|(packet, _)| packet.clone());
    decoder.decode(arrived).is_some_and(|decoded| decoded == data)
}

fn raptorq_settings() -> raptorq::ObjectTransmissionInformation {
    raptorq::ObjectTransmissionInformation::new(0, 1, 1, 1, 1)
}

#[test]
fn raptorq_figures_agree_with_the_raptorq_crate() {
    const BLOCKS: usize = 100_000;
    let mut link = Link::new(0.45, None);
    let data: Vec<u8> = (0..10).map(|_| link.random.next_u64() as u8).collect();
    let encoder = raptorq::SourceBlockEncoder::new(0, &raptorq_settings(), &data);
    let packets = [encoder.source_packets(), encoder.repair_packets(0, 10)].concat();
    let (mut failures, mut ideal_failures) = (0, 0);
    for _ in 0..BLOCKS {
        let lost = link.send(20);
        let arrived = lost.iter().filter(|lost| !**lost).count();
        ideal_failures += usize::from(arrived < 10);
        // Two spare packets fail under once in a million, so the slow decoder is spared those blocks.
        failures += usize::from(arrived < 12 && !raptorq_decodes(&packets, &lost, &data));
    }
    let [ideal, real] =
        [FecCode::Ideal, FecCode::Raptorq].map(|code| query(&link, 10).code(code).with_parity(10).unwrap());
    assert_agrees(&real, failures, BLOCKS);
    // The gap to the ideal code is what the model adds, so it is checked on its own.
    let (gap, expected) =
        ((failures - ideal_failures) as f64, (real.block_failure - ideal.block_failure) * BLOCKS as f64);
    assert!(expected > 50.0 && (gap - expected).abs() < 4.0 * expected.sqrt(), "{gap} against {expected}");
}
