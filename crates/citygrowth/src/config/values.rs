//! Values that the configuration writes as the command line does.

use std::fmt::{self, Display};
use std::marker::PhantomData;
use std::ops::Deref;
use std::str::FromStr;

use serde::de::{Deserialize, Deserializer, Error, SeqAccess, Visitor};

/// Anything that parses from text. A whole number may go without quotes.
#[derive(Debug, Clone)]
pub struct Text<T>(pub T);

impl<T> Deref for Text<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: FromStr> FromStr for Text<T> {
    type Err = T::Err;

    fn from_str(text: &str) -> Result<Self, T::Err> {
        text.parse().map(Self)
    }
}

/// One such value, or a list of them.
#[derive(Debug, Clone)]
pub struct OneOrMore<T>(pub Vec<Text<T>>);

struct TextVisitor<T>(PhantomData<T>);

impl<'de, T: FromStr<Err: Display>> Visitor<'de> for TextVisitor<T> {
    type Value = Vec<Text<T>>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("text in quotes")
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Self::Value, E> {
        text.parse().map(|value| vec![Text(value)]).map_err(E::custom)
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<Self::Value, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| items.next_element().transpose()).collect()
    }
}

impl<'de, T: FromStr<Err: Display>> Deserialize<'de> for OneOrMore<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let values = deserializer.deserialize_any(TextVisitor(PhantomData))?;
        if values.is_empty() {
            Err(D::Error::custom("the list is empty. Give a value, or remove the key"))
        } else {
            Ok(Self(values))
        }
    }
}

impl<'de, T: FromStr<Err: Display>> Deserialize<'de> for Text<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut values = OneOrMore::deserialize(deserializer)?.0;
        values
            .pop()
            .filter(|_| values.is_empty())
            .ok_or_else(|| D::Error::custom("this key takes one value, not a list"))
    }
}

impl<T: Clone> OneOrMore<T> {
    pub fn to_vec(&self) -> Vec<T> {
        self.0.iter().map(|Text(value)| value.clone()).collect()
    }
}
