//! The server's admissions, class rates and forwarding chains.

use std::collections::BTreeSet;

use super::class::{self, Class};
use crate::scenario::serving::RelayOptions;
use crate::units::{TOLERANCE, fits, round_down};

#[derive(Clone, Debug)]
pub struct Client {
    pub name: String,
    /// An index into the title's links, and the viewers that it counts for.
    pub link: usize,
    pub weight: f64,
    pub kbps: f64,
    uplink_kbps: f64,
    pub class: usize,
    pub place: Place,
    follower: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    Away,
    Refused,
    /// `turn` counts up with each attachment. `path_kbps` is the least uplink between it and the server.
    Fed {
        parent: Option<usize>,
        hops: u32,
        turn: usize,
        path_kbps: f64,
    },
}

impl Client {
    pub fn new(name: String, link: usize, kbps: f64, uplink_kbps: f64, weight: f64) -> Self {
        Self { name, link, weight, kbps, uplink_kbps, class: 0, place: Place::Away, follower: None }
    }
}

pub struct Server<'a> {
    options: &'a RelayOptions,
    pub budget_kbps: f64,
    /// The lowest rate that plays. No class is ever scaled under it.
    pub lowest_kbps: f64,
    pub clients: Vec<Client>,
    pub classes: [Class; 3],
    /// The clients whose place has changed, for a watcher to take.
    pub moved: BTreeSet<usize>,
    turns: usize,
}

impl<'a> Server<'a> {
    pub fn new(options: &'a RelayOptions, budget_kbps: f64, lowest_kbps: f64, clients: Vec<Client>) -> Self {
        let classes = options.centres_kbps.map(|centre| Class::centred_at(centre.get()));
        Self { options, budget_kbps, lowest_kbps, clients, classes, moved: BTreeSet::new(), turns: 0 }
    }

    pub fn present(&self) -> impl Iterator<Item = usize> {
        (0..self.clients.len()).filter(|&id| !self.has_left(id))
    }

    pub fn has_left(&self, id: usize) -> bool {
        self.clients[id].place == Place::Away
    }

    pub fn sent_kbps(&self) -> f64 {
        self.classes.iter().map(|class| class.direct.len() as f64 * class.rate_kbps).sum()
    }

    pub fn rate_of(&self, id: usize) -> f64 {
        match self.clients[id].place {
            Place::Fed { path_kbps, .. } => self.classes[self.clients[id].class].rate_kbps.min(path_kbps),
            _ => 0.0,
        }
    }

    /// Clients who find the server idle share the rough allocation. Later ones are admitted in turn.
    pub fn join(&mut self, ids: &[usize]) {
        let is_idle = self.classes.iter().all(|class| class.direct.is_empty());
        let mut waiting: [Vec<usize>; 3] = Default::default();
        for &id in ids {
            let kbps = self.clients[id].kbps;
            let class = class::nearest(&self.classes, kbps);
            self.clients[id].class = class;
            if !fits(self.lowest_kbps, kbps) {
                self.unplace(id, Place::Refused);
                continue;
            }
            let own = &mut self.classes[class];
            // Equation 4.
            let rate_before =
                if own.slowest_kbps().is_some() { own.rate_kbps } else { own.centre_kbps.max(self.lowest_kbps) };
            own.rate_kbps = rate_before.min(kbps);
            own.add(id, kbps);
            if is_idle { waiting[class].push(id) } else { self.admit(id) }
        }
        if is_idle {
            self.allocate_roughly(waiting);
        }
    }

    pub fn leave(&mut self, id: usize) {
        let chain = self.cut_off(id);
        self.unplace(id, Place::Away);
        chain.into_iter().skip(1).for_each(|follower| self.admit(follower));
    }

    /// One second of fine allocation, from the low class up. Returns whether any rate rose.
    ///
    /// A class rises if more than its threshold is spare at its turn, or if all classes under it are full or empty.
    pub fn ramp(&mut self) -> bool {
        let thresholds = [self.options.spare_for_high_kbps.get(), self.options.spare_for_mid_kbps.get(), 0.0];
        let (mut rose, mut is_short_below) = (false, false);
        for class in (0..3).rev() {
            let spare = self.budget_kbps - self.sent_kbps();
            let own = &mut self.classes[class];
            let Some(slowest) = own.slowest_kbps().filter(|slowest| slowest - own.rate_kbps > TOLERANCE) else {
                continue;
            };
            let rise = self.options.ramp_kbps.get().min(spare / own.direct.len() as f64);
            if rise > TOLERANCE && (spare > thresholds[class] || !is_short_below) {
                (own.rate_kbps, rose) = ((own.rate_kbps + rise).min(slowest), true);
            }
            is_short_below = true;
        }
        rose
    }

    fn max_direct(&self) -> usize {
        self.options.max_direct.map_or(usize::MAX, |most| most.get() as usize)
    }

    /// Equations 5 and 6, after one stream is set aside for each class.
    fn allocate_roughly(&mut self, mut waiting: [Vec<usize>; 3]) {
        let mut streams = 0.0;
        for ids in waiting.iter_mut().filter(|ids| !ids.is_empty()) {
            streams += 1.0;
            if fits(streams * self.lowest_kbps, self.budget_kbps) {
                self.attach(ids.remove(0), None);
            } else {
                ids.drain(..).for_each(|id| self.unplace(id, Place::Refused));
            }
        }
        self.scale_to_fit();
        for (class, ids) in waiting.into_iter().enumerate() {
            let room = round_down((self.budget_kbps - self.sent_kbps()) / self.classes[class].rate_kbps)
                .min(self.max_direct() - 1);
            for (rank, id) in ids.into_iter().enumerate() {
                if rank < room { self.attach(id, None) } else { self.forward(id) }
            }
        }
    }

    /// Places a member of a class: directly, by scaling (equations 7 to 11), by forwarding, or by displacing.
    fn admit(&mut self, id: usize) {
        let own = &self.classes[self.clients[id].class];
        let (rate, is_first) = (own.rate_kbps, own.direct.is_empty());
        let scale = self.budget_kbps / (self.sent_kbps() + rate);
        let serving = || self.classes.iter().filter(|class| !class.direct.is_empty());
        let all_still_play =
            serving().map(|class| class.rate_kbps).chain([rate]).all(|rate| fits(self.lowest_kbps, rate * scale));
        let has_room = fits(self.sent_kbps() + rate, self.budget_kbps)
            || (scale > self.options.least_scale.get() && all_still_play);
        if !has_room || own.direct.len() >= self.max_direct() {
            if !is_first {
                return self.forward(id);
            }
            if !fits((serving().count() + 1) as f64 * self.lowest_kbps, self.budget_kbps) {
                return self.unplace(id, Place::Refused);
            }
            self.displace_for(rate);
        }
        self.attach(id, None);
        self.scale_to_fit();
    }

    /// Moves direct clients into chains, the low class first and never a class's first, until `kbps` is free.
    fn displace_for(&mut self, kbps: f64) {
        for class in (0..3).rev() {
            while let [_, .., last] = self.classes[class].direct[..] {
                if fits(self.sent_kbps() + kbps, self.budget_kbps) {
                    return;
                }
                self.cut_off(last).into_iter().for_each(|id| self.forward(id));
            }
        }
    }

    /// Scales all rates by one factor to fit the budget, but none under the lowest that plays.
    fn scale_to_fit(&mut self) {
        for _ in 0..self.classes.len() {
            let excess = self.sent_kbps() - self.budget_kbps;
            let scalable = self.classes.iter().filter(|class| class.rate_kbps > self.lowest_kbps);
            let scalable_kbps: f64 = scalable.map(|class| class.direct.len() as f64 * class.rate_kbps).sum();
            if excess <= 0.0 || scalable_kbps <= 0.0 {
                return;
            }
            for class in self.classes.iter_mut().filter(|class| class.rate_kbps > self.lowest_kbps) {
                class.rate_kbps = (class.rate_kbps * (1.0 - excess / scalable_kbps)).max(self.lowest_kbps);
            }
        }
    }

    /// Puts a client behind the chain that can carry most, the latest on a tie.
    fn forward(&mut self, id: usize) {
        match self.classes[self.clients[id].class].tails.last() {
            Some(&(onward, _, tail)) if fits(self.lowest_kbps, f64::from_bits(onward)) => self.attach(id, Some(tail)),
            _ => self.unplace(id, Place::Refused),
        }
    }

    fn attach(&mut self, id: usize, parent: Option<usize>) {
        let (hops, path_kbps) = match parent.map(|parent| &self.clients[parent]) {
            Some(&Client { place: Place::Fed { hops, path_kbps, .. }, uplink_kbps, .. }) => {
                (hops + 1, path_kbps.min(uplink_kbps))
            }
            _ => (1, f64::INFINITY),
        };
        match parent {
            Some(parent) => self.set_follower(parent, Some(id)),
            None => self.classes[self.clients[id].class].direct.push(id),
        }
        self.turns += 1;
        self.clients[id].place = Place::Fed { parent, hops, turn: self.turns, path_kbps };
        self.set_follower(id, None);
        self.moved.insert(id);
    }

    /// A client that is fed is the end of a chain exactly while it has no follower.
    fn set_follower(&mut self, id: usize, follower: Option<usize>) {
        let client = &mut self.clients[id];
        client.follower = follower;
        if let Place::Fed { turn, path_kbps, .. } = client.place {
            let (tails, tail) =
                (&mut self.classes[client.class].tails, (path_kbps.min(client.uplink_kbps).to_bits(), turn, id));
            _ = if follower.is_none() { tails.insert(tail) } else { tails.remove(&tail) };
        }
    }

    /// Takes a client and all behind it off the tree, and returns them in order. They stay in their class.
    fn cut_off(&mut self, id: usize) -> Vec<usize> {
        let chain: Vec<usize> = std::iter::successors(Some(id), |&id| self.clients[id].follower).collect();
        let class = self.clients[id].class;
        match self.clients[id].place {
            Place::Fed { parent: Some(parent), .. } => self.set_follower(parent, None),
            _ => self.classes[class].direct.retain(|&direct| direct != id),
        }
        self.classes[class].tails.retain(|&(.., tail)| tail != chain[chain.len() - 1]);
        for &id in &chain {
            (self.clients[id].place, self.clients[id].follower) = (Place::Refused, None);
        }
        chain
    }

    fn unplace(&mut self, id: usize, place: Place) {
        let client = &mut self.clients[id];
        client.place = place;
        self.classes[client.class].remove(id, client.kbps);
        self.moved.insert(id);
    }
}
