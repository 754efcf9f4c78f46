//! The estimator inside a knee exoskeleton's control loop, with a simulated wearer for the sensors.
//!
//! `cargo run -p sinew-estimator --example control_loop` prints a row for each tick.

use std::error::Error;
use std::io::Write;

use sinew_estimator::anatomy::{Angles, Kinematics};
use sinew_estimator::{Filter, Params, SampleKind, SensorStatus, builtin, calibration};
use sinew_sim::{Activity, Imu, Person, PersonOptions, Simulator};

const RATE_HZ: f64 = 100.0;
/// A spring that helps the knee to straighten, from this much flexion on.
const SLACK_RAD: f64 = 0.5;
const STIFFNESS_NM_RAD: f64 = 10.0;
const LARGEST_SD_RAD: f64 = 10f64.to_radians();

fn main() -> Result<(), Box<dyn Error>> {
    let bare = builtin::model("knee-left", None)?;
    let script = [Activity::Stand { seconds: 4.0 }, Activity::Walk { seconds: 60.0, speed_m_s: 1.2 }];
    let wearer = Person::new(PersonOptions::realistic(1), script).wearing(&bare)?;
    let mut sensors = Simulator::new(wearer, Imu::xsens(RATE_HZ, 1));

    // Once, before the loop: find where the sensors sit, from standing and then walking.
    let found = calibration::calibrate(&bare, &sensors.record(20.0).recording, Default::default())?;
    found.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
    let knee = found.model.body_index("shank_l").ok_or("the model has no left shank")?;
    let mut filter = Filter::new(&found.model, &Params::for_model(&found.model), SampleKind::IntervalMean)?;
    let mut kinematics = Kinematics::new(&found.model)?;

    let mut out = std::io::stdout().lock();
    writeln!(out, "time_s,flexion_deg,true_flexion_deg,torque_nm")?;
    for _ in 0..1000 {
        // A real loop reads its IMUs here: a sample for each body, or `None` where one is missing.
        let tick = sensors.step();
        let bodies = filter.step(tick.time_s, &tick.row)?;
        kinematics.update(bodies);
        let joint = kinematics.joints()[knee];
        let Angles::Anatomical(angles) = joint.angles else { continue };

        let is_heard = bodies.iter().all(|body| body.status == SensorStatus::Measured);
        let spring_nm = STIFFNESS_NM_RAD * (angles.flexion_rad - SLACK_RAD).max(0.0);
        let torque_nm = if is_heard && joint.sd_rad < LARGEST_SD_RAD { spring_nm } else { 0.0 };

        let (flexion_deg, true_deg) = (angles.flexion_rad.to_degrees(), tick.angles[knee].degrees()[0]);
        writeln!(out, "{:.2},{flexion_deg:.2},{true_deg:.2},{torque_nm:.2}", tick.time_s)?;
    }
    Ok(())
}
