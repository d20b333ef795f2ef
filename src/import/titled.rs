//! Data for all titles alike, or split by a table's title column.

use csv::StringRecord;
use serde::ser::{Serialize, SerializeMap, Serializer};

use super::columns::Column;
use crate::error::{Error, Result};
use crate::limits;
use crate::scenario::Scenario;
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

    /// The one rule for where parts go. One without a name replaces that of every title, and a named one goes
    /// to its title, which is added if new. `write` is given each title's index (none for the top level), its
    /// name, and what it is to hold.
    fn place(self, mut titles: Vec<Option<String>>, mut write: impl FnMut(Option<usize>, &Option<String>, Option<T>)) {
        for (name, part) in self.0 {
            let index = titles.iter().position(|title| *title == name).unwrap_or(titles.len());
            if name.is_none() {
                titles.iter().enumerate().for_each(|(index, name)| write(Some(index), name, None));
            } else if index == titles.len() {
                titles.push(name.clone());
            }
            write(name.is_some().then_some(index), &name, Some(part));
        }
    }

    pub fn put(
        self,
        scenario: &mut Scenario,
        field: &str,
        shared: fn(&mut Document) -> &mut Option<T>,
        own: fn(&mut Title) -> &mut Option<T>,
    ) {
        self.place(scenario.document.titles.iter().map(|title| title.name.clone()).collect(), |index, name, part| {
            scenario.replaced(&index.map_or(field.into(), |index| format!("titles[{index}].{field}")));
            let document = &mut scenario.document;
            let Some(index) = index else { return *shared(document) = part };
            if index == document.titles.len() {
                document.titles.push(Title { name: name.clone(), ..Title::default() });
            }
            *own(&mut document.titles[index]) = part;
        });
    }

    /// The same as the JSON of each edit, for a scenario that is held elsewhere and has these `titles`.
    /// Written directly, since a million rows would be slow to build as values.
    pub fn edits(self, field: &str, titles: Vec<Option<String>>) -> Vec<String>
    where
        T: Serialize,
    {
        fn edit(path: &str, value: &impl Serialize) -> String {
            format!(r#"{{"path":"{path}","value":{}}}"#, serde_json::to_string(value).expect("parts are plain data"))
        }
        let mut edits = Vec::new();
        self.place(titles, |index, name, part| match index {
            None => edits.push(edit(field, &part)),
            Some(i) => {
                edits.extend([edit(&format!("titles[{i}].name"), name), edit(&format!("titles[{i}].{field}"), &part)])
            }
        });
        edits
    }
}
