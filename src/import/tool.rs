//! The measuring tools whose header settles which column is which, and in what unit.

use super::Kind;
use super::field::Field::{self, Kbps, Loss, Lost, Received, RttMs, Sent};
use super::field::key;
use super::number::Number;
use super::table::Table;

pub struct Tool {
    pub name: &'static str,
    /// What its files are first read as.
    pub kind: Kind,
    /// Columns that together only this tool writes.
    signature: &'static str,
    /// Each field's column and unit. Names are without case and punctuation.
    columns: &'static [(Field, &'static str, &'static str)],
}

const fn links(name: &'static str, signature: &'static str, columns: &'static [(Field, &str, &str)]) -> Tool {
    Tool { name, kind: Kind::Audience, signature, columns }
}

const fn srt(signature: &'static str, columns: &'static [(Field, &str, &str)]) -> Tool {
    Tool { name: "SRT", kind: Kind::Trace, signature, columns }
}

const SPEEDTEST_CLI: &[(Field, &str, &str)] = &[(Kbps, "download", "bit/s"), (RttMs, "ping", "ms")];
const SRT_LINK: (Field, &str, &str) = (Kbps, "mbpsbandwidth", "Mbit/s");
const SRT_JSON_LINK: (Field, &str, &str) = (Kbps, "linkbandwidth", "Mbit/s");

#[rustfmt::skip]
const TOOLS: [Tool; 15] = [
    links("speedtest-cli", "download serverid sponsor", SPEEDTEST_CLI),
    links("speedtest-cli", "download serversponsor bytesreceived", SPEEDTEST_CLI),
    links("Ookla's speedtest", "download serverid downloadbytes shareurl",
        &[(Kbps, "download", "B/s"), (Loss, "packetloss", "%"), (RttMs, "idlelatency", "ms"), (RttMs, "latency", "ms")]),
    links("Ookla's speedtest", "downloadbandwidth downloadbytes downloadelapsed",
        &[(Kbps, "downloadbandwidth", "B/s"), (Loss, "packetloss", "%"), (RttMs, "pinglatency", "ms")]),
    links("Ookla's tiles", "avgdkbps avgukbps", &[(Kbps, "avgdkbps", "kbit/s"), (RttMs, "avglatms", "ms")]),
    links("M-Lab", "meanthroughputmbps minrtt", &[(Loss, "lossrate", "fraction"), (RttMs, "minrtt", "ms")]),
    links("M-Lab", "ameanthroughputmbps aminrtt", &[(Loss, "alossrate", "fraction"), (RttMs, "aminrtt", "ms")]),
    links("CMCD", "mtp", &[(Kbps, "mtp", "kbit/s")]),
    links("CMCD", "cmcdmtp", &[(Kbps, "cmcdmtp", "kbit/s")]),
    links("Puffer", "deliveryrate cwnd minrtt", &[(Kbps, "deliveryrate", "B/s"), (RttMs, "rtt", "us")]),
    // Each end of an SRT link writes the other end's columns too, as zeros.
    srt("pktrecv pktrcvloss", &[(Received, "pktrecv", ""), (Lost, "pktrcvloss", ""), SRT_LINK]),
    srt("pktrecvtotal pktrcvlosstotal", &[(Received, "pktrecvtotal", ""), (Lost, "pktrcvlosstotal", ""), SRT_LINK]),
    srt("pktsent pktsndloss", &[(Sent, "pktsent", ""), (Lost, "pktsndloss", ""), SRT_LINK]),
    srt("recvpackets recvpacketslost",
        &[(Received, "recvpackets", ""), (Lost, "recvpacketslost", ""), SRT_JSON_LINK, (RttMs, "linkrtt", "ms")]),
    srt("sendpackets sendpacketslost",
        &[(Sent, "sendpackets", ""), (Lost, "sendpacketslost", ""), SRT_JSON_LINK, (RttMs, "linkrtt", "ms")]),
];

impl Tool {
    /// Of those that fit, the first whose first column is in use.
    pub fn behind(table: &Table) -> Option<&'static Self> {
        let keys: Vec<String> = table.names.iter().map(|name| key(name)).collect();
        let is_idle = |column: usize| table.sample_of(column).filter_map(Number::parse).all(|n| n.plain() == 0.0);
        let fitting = TOOLS.iter().filter_map(|tool| {
            let columns = tool.signature.split(' ').map(|needed| keys.iter().position(|key| key == needed));
            Some((tool, columns.collect::<Option<Vec<usize>>>()?[0]))
        });
        fitting.min_by_key(|&(_, column)| is_idle(column)).map(|(tool, _)| tool)
    }

    /// The unit of `column`, if that is where the tool writes `field`. A count's is empty.
    pub fn unit(&self, field: Field, column: &str) -> Option<&'static str> {
        self.columns.iter().find(|known| known.0 == field && known.1 == key(column)).map(|known| known.2)
    }
}
