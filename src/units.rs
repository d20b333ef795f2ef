//! Numbers that are checked once, as they are read, and trusted after.

use std::borrow::Cow;
use std::num::NonZeroU64;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::error::{Error, Result};
use crate::limits;

/// The slack in every floor, ceiling and "fits": in floating point 268.8 / 38.4 is over 7.
pub const TOLERANCE: f64 = 1e-9;

/// Whether `need` is at most `have`.
pub fn fits(need: f64, have: f64) -> bool {
    need <= have + TOLERANCE
}

/// `f64::max` for inner loops: with no NaN to care for, it is one instruction.
#[inline]
pub fn higher(a: f64, b: f64) -> f64 {
    if a < b { b } else { a }
}

/// Likewise `f64::min`.
#[inline]
pub fn lower(a: f64, b: f64) -> f64 {
    if b < a { b } else { a }
}

/// The floor, saturating at 0 and `usize::MAX`.
pub fn round_down(value: f64) -> usize {
    (value + TOLERANCE) as usize
}

/// The ceiling, saturating at 0 and `usize::MAX`.
pub fn round_up(value: f64) -> usize {
    (value - TOLERANCE).ceil() as usize
}

/// The first number in `range` for which `before` is false, given that it never turns true again.
pub fn partition_point(range: std::ops::Range<usize>, mut before: impl FnMut(usize) -> bool) -> usize {
    let (mut low, mut high) = (range.start, range.end);
    while low < high {
        let middle = low + (high - low) / 2;
        if before(middle) { low = middle + 1 } else { high = middle }
    }
    low
}

/// Rates in whole units: steps of `step_kbps`, or packets a block.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    pub unit_kbps: f64,
}

impl Grid {
    /// The most units that `kbps` carries.
    pub fn within(self, kbps: f64) -> usize {
        round_down(kbps / self.unit_kbps)
    }

    /// The fewest units that carry `kbps`.
    pub fn covering(self, kbps: f64) -> usize {
        round_up(kbps / self.unit_kbps)
    }

    pub fn kbps(self, units: usize) -> f64 {
        units as f64 * self.unit_kbps
    }
}

/// Reads any JSON number, and says what is `expected` when something else is there.
struct NumberVisitor(&'static str);

impl de::Visitor<'_> for NumberVisitor {
    type Value = f64;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(self.0)
    }

    fn visit_f64<E>(self, value: f64) -> std::result::Result<f64, E> {
        Ok(value)
    }

    fn visit_i64<E>(self, value: i64) -> std::result::Result<f64, E> {
        Ok(value as f64)
    }

    fn visit_u64<E>(self, value: u64) -> std::result::Result<f64, E> {
        Ok(value as f64)
    }
}

#[cold]
fn out_of_range(value: f64, expected: &str) -> Error {
    Error::invalid("", format!("found {}; give {expected}", crate::words::exact(value)))
}

/// A finite number, held so that an `Option` of it is no larger. An audience has millions of those.
#[derive(Clone, Copy, PartialEq)]
struct Finite(NonZeroU64);

impl Finite {
    fn new(value: f64) -> Self {
        // Adding zero turns -0 into 0.
        Self(NonZeroU64::new(!(value + 0.0).to_bits()).expect("only a NaN has every bit set"))
    }

    fn get(self) -> f64 {
        f64::from_bits(!self.0.get())
    }
}

impl PartialOrd for Finite {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        self.get().partial_cmp(&other.get())
    }
}

impl std::fmt::Debug for Finite {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.get().fmt(f)
    }
}

macro_rules! checked_number {
    ($name:ident($inner:ty, $kind:literal), $min:expr, $max:expr, $expected:literal) => {
        #[doc = concat!("Holds ", $expected, ".")]
        #[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
        pub struct $name(Finite);

        impl $name {
            /// The error has no path; give it one with [`Error::under`].
            pub fn new(value: f64) -> Result<Self> {
                if ($min as f64..=$max as f64).contains(&value) && value as $inner as f64 == value {
                    return Ok(Self(Finite::new(value)));
                }
                Err(out_of_range(value, $expected))
            }

            #[allow(dead_code, reason = "some numbers are only stored")]
            pub fn get(self) -> $inner {
                self.0.get() as $inner
            }
        }

        impl Serialize for $name {
            fn serialize<S: Serializer>(&self, to: S) -> std::result::Result<S::Ok, S::Error> {
                // People write 4000, not 4000.0.
                let value = self.0.get();
                if value.fract() == 0.0 { to.serialize_i64(value as i64) } else { to.serialize_f64(value) }
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
                let value = from.deserialize_f64(NumberVisitor($expected))?;
                Self::new(value).map_err(|error| de::Error::custom(error.message))
            }
        }

        impl JsonSchema for $name {
            fn schema_name() -> Cow<'static, str> {
                stringify!($name).into()
            }

            fn inline_schema() -> bool {
                true
            }

            fn json_schema(_: &mut SchemaGenerator) -> Schema {
                json_schema!({ "type": $kind, "minimum": $min, "maximum": $max })
            }
        }
    };
}

checked_number!(Kbps(f64, "number"), 0, 1e9, "a rate in kbit/s, from 0 to 1e9");
checked_number!(PositiveKbps(f64, "number"), 0.001, 1e9, "a rate in kbit/s, from 0.001 to 1e9");
checked_number!(Probability(f64, "number"), 0, 1, "a fraction from 0 to 1 (5% is 0.05)");
checked_number!(Share(f64, "number"), 1e-9, 1, "a fraction above 0 and at most 1 (80% is 0.8)");
checked_number!(Factor(f64, "number"), 0, 1000, "a factor from 0 to 1000 (20% is 0.2)");
checked_number!(Weight(f64, "number"), 0, 1e9, "a weight from 0 to 1e9");
checked_number!(Step(f64, "number"), 1, 1000, "a ratio from 1 to 1000 (50% higher is 1.5)");
checked_number!(Interval(f64, "number"), 0.001, 1e9, "a time in seconds, from 0.001 to 1e9");
checked_number!(Skew(f64, "number"), 0, 10, "an exponent from 0 to 10");
checked_number!(Burst(f64, "number"), 1, 1e6, "a mean run of lost packets, from 1 to 1e6");
checked_number!(BurstMillis(f64, "number"), 0.001, 3.6e6, "a mean length of a burst in ms, from 0.001 to 3.6e6");
checked_number!(Count(f64, "number"), 0, 1e12, "a number of viewers, from 0 to 1e12");
checked_number!(Score(f64, "number"), -1e12, 1e12, "a number from -1e12 to 1e12");
checked_number!(Millis(f64, "number"), 0, 3.6e6, "a time in ms, from 0 to 3.6e6");
checked_number!(BlockMillis(f64, "number"), 0.1, 60_000, "a time in ms, from 0.1 to 60000");
checked_number!(Seconds(f64, "number"), 0, 86_400, "a time in seconds, from 0 to 86400");
checked_number!(FrameRate(f64, "number"), 1, 1000, "frames a second, from 1 to 1000");
checked_number!(ClientCount(u32, "integer"), 1, 1_000_000_000, "a whole number of clients, from 1 to 1e9");
checked_number!(Bytes(u32, "integer"), 0, 65_535, "a whole number of bytes, from 0 to 65535");
checked_number!(PacketBytes(u32, "integer"), 1, 65_535, "a whole number of bytes, from 1 to 65535");
checked_number!(Packets(u32, "integer"), 1, limits::BLOCK_PACKETS, "a whole number of packets, from 1 to 32768");
checked_number!(Pixels(u32, "integer"), 1, 65_535, "a whole number of pixels, from 1 to 65535");
checked_number!(ScreenPixels(u32, "integer"), 1, 1_000_000_000, "a whole number of pixels, from 1 to 1e9");
checked_number!(Duration(f64, "number"), 0.01, 86_400, "a time in seconds, from 0.01 to 86400");
checked_number!(StepSeconds(f64, "number"), 0, 1e9, "a time in seconds, from 0 to 1e9");
checked_number!(LayerCount(u32, "integer"), 1, limits::LAYERS, "a whole number from 1 to 64");
checked_number!(Version(u32, "integer"), 1, 1, "the number 1");
checked_number!(Seed(u64, "integer"), 0, 9_007_199_254_740_991_u64, "a whole number from 0 to 2^53 - 1");

/// Defines the function that gives a field's default to serde.
macro_rules! default_number {
    ($function:ident: $name:ident = $value:expr) => {
        fn $function() -> $name {
            $name::new($value as f64).expect("the default is in range")
        }
    };
}
pub(crate) use default_number;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_multiples_survive_floating_point() {
        let packets = Grid { unit_kbps: 38.4 };
        assert_eq!(packets.covering(268.8), 7);
        assert_eq!(packets.within(7.0 * 38.4 - 1e-12), 7);
        assert_eq!(packets.within(268.7), 6);
    }

    #[test]
    fn numbers_outside_their_range_are_refused() {
        assert!(Probability::new(f64::NAN).is_err());
        assert!(Kbps::new(-1.0).is_err());
        assert!(LayerCount::new(2.5).is_err());
        assert_eq!(LayerCount::new(3.0).unwrap().get(), 3);
    }
}
