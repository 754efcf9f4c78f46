//! Internal to Sinew: the application without a face.

pub mod devices;
mod joint_limits;
pub mod live;
pub mod offline;
pub mod stored;
pub mod tuning;

pub use sinew_driver as driver;
pub use sinew_estimator as estimator;
pub use sinew_formats as formats;
pub use sinew_gait as gait;
pub use sinew_report as report;
pub use sinew_sim as sim;
pub use sinew_store as store;
pub use sinew_streams as streams;
