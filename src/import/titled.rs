//! Data for all titles alike, or split by a table's title column.

use csv::StringRecord;
use serde::ser::{Serialize, SerializeMap, Serializer};

use super::columns::Column;
use crate::error::{Error, Result};
use crate::limits;
use crate::scenario::document::{Document, Title};

/// One part without a name, or one for each title in the order of their first rows.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Titled<T>(pub Vec<(Option<String>, T)>);

impl<T> Titled<T> {
    /// The part that a row belongs to.
    pub fn of_row(&mut self, title: Option<Column>, row: &StringRecord) -> Result<&mut T>
    where
        T: Default,
    {
        let name = title.map(|column| column.text(row));
        let known = self.0.iter().position(|(own, _)| own.as_deref() == name);
        if known.is_none() {
            if self.0.len() == limits::TITLES {
                return Err(Error::over_limit(
                    "column.title",
                    format!("found over {} titles; filter the rows, or choose another column", limits::TITLES),
                ));
            }
            self.0.push((name.map(String::from), T::default()));
        }
        let index = known.unwrap_or(self.0.len() - 1);
        Ok(&mut self.0[index].1)
    }

    pub fn try_map<U>(self, mut change: impl FnMut(T) -> Result<U>) -> Result<Titled<U>> {
        self.0.into_iter().map(|(name, part)| Ok((name, change(part)?))).collect::<Result<_>>().map(Titled)
    }

    /// Writes the one part as it is, or else `{"titles": [{"name", field}]}`: either way, as a scenario holds it.
    pub fn serialize_as<S: Serializer>(&self, field: &str, to: S) -> std::result::Result<S::Ok, S::Error>
    where
        T: Serialize,
    {
        struct Entry<'a, T>(&'a str, &'a (Option<String>, T));
        impl<T: Serialize> Serialize for Entry<'_, T> {
            fn serialize<S: Serializer>(&self, to: S) -> std::result::Result<S::Ok, S::Error> {
                let mut title = to.serialize_map(Some(2))?;
                title.serialize_entry("name", &self.1.0)?;
                title.serialize_entry(self.0, &self.1.1)?;
                title.end()
            }
        }
        match self.0.as_slice() {
            [(None, part)] => part.serialize(to),
            parts => to.collect_map([("titles", parts.iter().map(|part| Entry(field, part)).collect::<Vec<_>>())]),
        }
    }

    /// A part without a name replaces that of every title. A named one goes to its title, which is added if new.
    pub fn put(
        self,
        document: &mut Document,
        shared: fn(&mut Document) -> &mut Option<T>,
        own: fn(&mut Title) -> &mut Option<T>,
    ) {
        for (name, part) in self.0 {
            if name.is_none() {
                document.titles.iter_mut().for_each(|title| *own(title) = None);
                *shared(document) = Some(part);
                continue;
            }
            let index = document.titles.iter().position(|title| title.name == name).unwrap_or_else(|| {
                document.titles.push(Title { name, ..Title::default() });
                document.titles.len() - 1
            });
            *own(&mut document.titles[index]) = Some(part);
        }
    }
}
