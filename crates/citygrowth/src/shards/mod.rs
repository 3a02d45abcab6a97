//! The sums of one shard as a file, and the joining of such files.

mod file;
mod merge;

pub use self::file::ShardFile;
pub use self::merge::merge;
