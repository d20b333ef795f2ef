//! A plan that gives each client a rate of its own.

/// What a title's clients are sent. Viewers who are in no portion play nothing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Streams {
    pub portions: Vec<Portion>,
    /// What the server sends. Clients who forward carry the rest.
    pub sent_kbps: f64,
}

/// Some of one link's viewers, and the stream that each of them gets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Portion {
    /// An index into the title's links.
    pub link: usize,
    /// The part of that link's viewers.
    pub share: f64,
    pub carried_kbps: f64,
    /// The video that is left of it, without retransmissions.
    pub video_kbps: f64,
}
