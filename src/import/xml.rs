//! XML as a stream of elements and text. It builds no tree and expands no custom entity, so its
//! work grows only with the file.

use std::borrow::Cow;

use xmlparser::{ElementEnd, Reference, Stream, Token, Tokenizer};

use crate::error::{Error, ErrorCode, Result};

const MOST_ATTRIBUTES: usize = 1000;

/// Names come without their namespace prefix.
pub enum Event<'a, 'b> {
    Open(&'a str, &'b Attributes<'a>),
    Close(&'a str),
    Text(Cow<'a, str>),
}

#[derive(Default)]
pub struct Attributes<'a>(Vec<(&'a str, &'a str)>);

impl<'a> Attributes<'a> {
    pub fn get(&self, name: &str) -> Option<Cow<'a, str>> {
        self.0.iter().find(|(known, _)| *known == name).map(|(_, value)| unescaped(value))
    }

    pub fn number(&self, name: &str) -> Option<usize> {
        self.get(name)?.trim().parse().ok()
    }
}

pub fn walk<'a>(xml: &'a str, mut visit: impl FnMut(Event<'a, '_>) -> Result<()>) -> Result<()> {
    let broken = |what: String| {
        Error::new(ErrorCode::BadXml, "", format!("{what}; the file may be cut off or damaged, so save it again"))
    };
    let (mut name, mut attributes, mut depth) = ("", Attributes::default(), 0_isize);
    for token in Tokenizer::from(xml.trim_start()) {
        match token.map_err(|error| broken(format!("not valid XML at line {}", error.pos().row)))? {
            Token::ElementStart { local, .. } => {
                (name, depth) = (local.as_str(), depth + 1);
                attributes.0.clear();
            }
            Token::Attribute { .. } if attributes.0.len() == MOST_ATTRIBUTES => {
                return Err(broken(format!("an element has over {MOST_ATTRIBUTES} attributes")));
            }
            Token::Attribute { local, value, .. } => attributes.0.push((local.as_str(), value.as_str())),
            Token::ElementEnd { end: ElementEnd::Open, .. } => visit(Event::Open(name, &attributes))?,
            Token::ElementEnd { end: ElementEnd::Empty, .. } => {
                depth -= 1;
                visit(Event::Open(name, &attributes))?;
                visit(Event::Close(name))?;
            }
            Token::ElementEnd { end: ElementEnd::Close(_, local), .. } => {
                depth -= 1;
                visit(Event::Close(local.as_str()))?;
            }
            Token::Text { text } => visit(Event::Text(unescaped(text.as_str())))?,
            Token::Cdata { text, .. } => visit(Event::Text(text.as_str().into()))?,
            _ => {}
        }
    }
    if depth == 0 { Ok(()) } else { Err(broken("the XML ends early".into())) }
}

fn unescaped(text: &str) -> Cow<'_, str> {
    let Some((start, rest)) = text.split_once('&') else { return text.into() };
    let mut unescaped = start.to_string();
    for part in rest.split('&').map(|part| format!("&{part}")) {
        let mut stream = Stream::from(part.as_str());
        match stream.try_consume_reference() {
            Some(Reference::Char(c)) => unescaped.extend([c].into_iter().chain(part[stream.pos()..].chars())),
            _ => unescaped += &part,
        }
    }
    unescaped.into()
}
