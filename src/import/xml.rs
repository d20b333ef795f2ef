//! XML as a stream of elements and text. It builds no tree and expands no custom entity, so its
//! work grows only with the file.

use std::borrow::Cow;

use quick_xml::escape::unescape;
use quick_xml::events::{self, BytesStart};

use crate::error::{Error, ErrorCode, Result};

/// Names come without their namespace prefix.
pub enum Event<'a> {
    Open(&'a str, &'a Attributes<'a>),
    Close(&'a str),
    Text(&'a str),
}

pub struct Attributes<'a>(&'a BytesStart<'a>);

impl<'a> Attributes<'a> {
    pub fn get(&self, name: &str) -> Option<Cow<'a, str>> {
        let mut all = self.0.attributes();
        let found = all.with_checks(false).flatten().find(|found| found.key.local_name().into_inner() == name)?;
        Some(found.normalized_value(quick_xml::XmlVersion::Implicit1_0).unwrap_or(found.value))
    }

    pub fn number(&self, name: &str) -> Option<usize> {
        self.get(name)?.trim().parse().ok()
    }
}

pub fn walk(xml: &str, mut visit: impl FnMut(Event) -> Result<()>) -> Result<()> {
    const DEEPEST: usize = 1000;
    let broken = |at: u64| {
        let line = 1 + xml.bytes().take(at as usize).filter(|&byte| byte == b'\n').count();
        let message = format!("not valid XML at line {line}; the file may be cut off or damaged, so save it again");
        Error::new(ErrorCode::BadXml, "", message)
    };
    let (mut reader, mut depth) = (quick_xml::Reader::from_str(xml), 0);
    reader.config_mut().expand_empty_elements = true;
    // Manifests often hold addresses with a bare `&`.
    reader.config_mut().allow_dangling_amp = true;
    loop {
        match reader.read_event().map_err(|_| broken(reader.error_position()))? {
            events::Event::Start(element) if depth < DEEPEST => {
                depth += 1;
                visit(Event::Open(element.local_name().into_inner(), &Attributes(&element)))?;
            }
            events::Event::End(element) => {
                depth -= 1;
                visit(Event::Close(element.local_name().into_inner()))?;
            }
            events::Event::Text(text) => visit(Event::Text(&text))?,
            events::Event::CData(text) => visit(Event::Text(&text))?,
            events::Event::GeneralRef(name) => {
                let reference = format!("&{};", &*name);
                visit(Event::Text(unescape(&reference).as_deref().unwrap_or(&reference)))?;
            }
            events::Event::Eof if depth == 0 => return Ok(()),
            events::Event::Eof | events::Event::Start(_) => return Err(broken(reader.buffer_position())),
            _ => {}
        }
    }
}
