//! Reads tables as people save them, and writes them whole or not at all.
//!
//! Every cell is read as text, so a code such as `004` or `NA` is never reinterpreted. A column
//! becomes numbers only when the caller asks for that.
//!
//! ```
//! use citygrowth_table::{Role, Table, TableSource};
//!
//! const PEOPLE: Role = Role::new("population", &["pop", "inhabitants"]);
//! let saved = "Census of 2011\n\nTown;Inhabitants\nKöln;1.005.775\n";
//! let table = Table::from_bytes(&TableSource::new("towns.csv"), saved.as_bytes())?;
//! assert_eq!(table.require(&PEOPLE)?.numbers()?, [Some(1_005_775.0)]);
//! # Ok::<(), citygrowth_table::Error>(())
//! ```

mod atomic;
mod column;
mod error;
mod formats;
mod frame;
mod layout;
mod markup;
mod number;
mod source;
mod table;
mod text_guard;

pub use atomic::{write_atomically, write_path_atomically};
pub use column::{Column, Role};
pub use error::{Error, Result};
pub use frame::{Frame, Values};
pub use source::TableSource;
pub use table::{Table, closest_name};
