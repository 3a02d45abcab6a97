use citygrowth_estimate::Model;

use crate::cases::Tolerance::Relative;
use crate::cases::{Case, assert_matches};

const COMMON: [&str; 9] = [
    "n",
    "units",
    "coefficients",
    "std_errors",
    "std_errors_cluster_hc0",
    "std_errors_cluster_sss",
    "rss",
    "df_residual",
    "variances",
];

#[test]
fn pooled_matches_plm() {
    for name in ["produc_pooled", "empluk_pooled"] {
        let case = Case::load(name, Model::Pooled);
        case.assert_keys(
            &case.fit(),
            &[&COMMON[..], &["loglik", "breusch_pagan_lm/statistic"]].concat(),
            Relative(1e-8),
        );
    }
}

#[test]
fn within_matches_plm() {
    for name in ["produc_within", "empluk_within"] {
        let case = Case::load(name, Model::FixedEffects);
        let keys = ["loglik", "unit_effects", "f_test_effects/statistic", "f_test_effects/p"];
        case.assert_keys(&case.fit(), &[&COMMON[..], &keys].concat(), Relative(1e-8));
    }
}

#[test]
fn swamy_arora_matches_plm() {
    for name in ["produc_re_swar", "empluk_re_swar"] {
        let case = Case::load(name, Model::RandomEffects);
        let found = case.fit();
        case.assert_keys(&found, &[&COMMON[..], &["theta"]].concat(), Relative(1e-8));
        assert_matches("blup", &found["blup"]["unit"], &case.expected["blup"], Relative(1e-8));
        case.assert_keys(&found, &["hausman/statistic", "hausman/df", "hausman/p"], Relative(1e-6));
    }
}
