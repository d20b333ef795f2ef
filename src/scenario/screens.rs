//! The sizes at which viewers watch.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::audience::Audience;
use super::link::{Link, Origin};
use super::uses::Use;
use crate::error::{Error, Result};
use crate::units::{ScreenPixels, Weight};
use crate::{limits, words};

/// A size of player. It takes no layer that is taller than the first which fills it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a screen: an object with a name and a height")]
pub struct Screen {
    /// What clients and curves call it.
    pub name: String,
    /// In pixels. For a player that takes any size, give a great height.
    pub height: ScreenPixels,
    /// Its part of the viewers who have no `screen` of their own, against the other screens'. Default: 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub share: Option<Weight>,
}

pub fn check(screens: &[Screen]) -> Result<()> {
    limits::check_count("screens", screens.len(), "screens", limits::SCREENS)?;
    match (0..screens.len()).find(|&i| screens[..i].iter().any(|earlier| earlier.name == screens[i].name)) {
        None => Ok(()),
        Some(i) => {
            let message = format!("found {} twice; give each screen its own name", words::quoted(&screens[i].name));
            Err(Error::invalid(format!("screens[{i}].name"), message))
        }
    }
}

pub fn index_of(screens: &[Screen], name: &str) -> Result<usize> {
    screens.iter().position(|screen| screen.name == name).ok_or_else(|| {
        let known: Vec<String> = screens.iter().map(|screen| words::quoted(&screen.name)).collect();
        let choices = if known.is_empty() { String::new() } else { format!(", or give one of {}", known.join(", ")) };
        Error::invalid(
            "screen",
            format!("found {}, which is no screen; add it to screens{choices}", words::quoted(name)),
        )
    })
}

impl Audience {
    pub fn names_screens(&self) -> bool {
        self.clients.iter().any(|own| own.screen().is_some()) || self.groups.iter().any(|own| own.screen.is_some())
    }

    /// The screen that an entry names, if it does.
    pub fn screen_of(&self, origin: Origin, screens: &[Screen]) -> Result<Option<usize>> {
        let name = match origin {
            Origin::Client(i) => self.clients[i as usize].screen(),
            Origin::Group(i) => self.groups[i as usize].screen.as_deref(),
            Origin::Bin(_) => None,
        };
        name.map(|name| index_of(screens, name).map_err(|e| e.under(&origin.path()))).transpose()
    }

    /// Gives each link its screen, or divides it among all by their shares.
    pub fn on_screens(&self, links: Vec<Link>, screens: &[Screen]) -> Result<Vec<Link>> {
        let share = |screen: &Screen| screen.share.map_or(1.0, Weight::get);
        let (total, mut divided): (f64, _) = (screens.iter().map(share).sum(), Vec::new());
        for link in links {
            let on = |screen: usize, part: f64| Link {
                screen: screen as u8,
                count: link.count * part,
                heads: link.heads * part,
                ..link
            };
            match self.screen_of(link.origin, screens)? {
                Some(screen) => divided.push(on(screen, 1.0)),
                None if total == 0.0 => {
                    return Err(Error::invalid(
                        link.origin.path(),
                        "it has no screen, and every screen's share is 0; give it a screen, or give one a share",
                    ));
                }
                None => divided.extend(
                    screens
                        .iter()
                        .map(share)
                        .enumerate()
                        .filter(|own| own.1 > 0.0)
                        .map(|(screen, share)| on(screen, share / total)),
                ),
            }
            limits::check_count("", divided.len(), "rows, counting one for each screen", limits::ROWS)?;
        }
        Ok(divided)
    }
}

/// Whether these are still a starter's.
pub fn are_assumed(screens: &[Screen]) -> bool {
    !screens.is_empty() && Use::ALL.iter().any(|usage| usage.starter().document.screens == screens)
}
