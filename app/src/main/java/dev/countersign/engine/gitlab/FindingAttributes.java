package dev.countersign.engine.gitlab;

import dev.countersign.engine.Finding;
import dev.countersign.engine.yaml.YamlFields;
import dev.countersign.engine.yaml.YamlValue;
import java.util.Objects;
import java.util.Optional;

/**
 * The filters of {@code vulnerability_attributes}. All that are set must hold.
 *
 * @param countsWithoutData whether a finding with no exploit data passes the two exploit filters
 */
record FindingAttributes(
        Optional<Boolean> falsePositive,
        Optional<Boolean> fixAvailable,
        boolean knownExploited,
        Optional<EpssLimit> epss,
        boolean countsWithoutData) {

    record EpssLimit(Comparison comparison, double limit) {
        boolean matches(double score) {
            return comparison == Comparison.GREATER_THAN ? score > limit : score < limit;
        }
    }

    enum MissingData {
        BLOCK,
        IGNORE
    }

    boolean match(Finding finding) {
        return falsePositive.map(wanted -> wanted == finding.falsePositive()).orElse(true)
                && fixAvailable.map(wanted -> wanted == finding.fixAvailable()).orElse(true)
                && matchExploitData(finding);
    }

    private boolean matchExploitData(Finding finding) {
        if (!knownExploited && epss.isEmpty()) {
            return true;
        }
        if (finding.knownExploited() == null && finding.epss() == null) {
            return countsWithoutData;
        }
        double score = Objects.requireNonNullElse(finding.epss(), 0.0);
        return (!knownExploited || Objects.requireNonNullElse(finding.knownExploited(), false))
                && epss.map(limit -> limit.matches(score)).orElse(true);
    }

    static FindingAttributes parse(YamlValue value) {
        YamlFields fields = value.fields();
        YamlValue exploited = fields.get("known_exploited");
        YamlValue missing = fields.get("enrichment_data_unavailable");
        FindingAttributes attributes = new FindingAttributes(
                fields.get("false_positive").flag(),
                fields.get("fix_available").flag(),
                exploited.isOn(),
                epss(fields.get("epss_score").fields()),
                blocks(missing.fields()));
        fields.refuseOthers();
        if (exploited.flag().equals(Optional.of(false))) {
            exploited.warn("filters nothing when it is false: findings count whether or not they are exploited.");
        }
        if (!attributes.knownExploited() && !fields.get("epss_score").isPresent()) {
            missing.warn("has no effect without \"known_exploited: true\" or \"epss_score\".");
        }
        String noData = "is checked only by \"evaluate\" and \"test\": the server has no exploit data, so there "
                + (attributes.countsWithoutData()
                        ? "findings count whatever it says."
                        : "no finding counts. To have all count, add \"enrichment_data_unavailable: {action: block}\".");
        if (attributes.knownExploited()) {
            exploited.warn(noData);
        }
        fields.get("epss_score").warn(noData);
        return attributes;
    }

    private static Optional<EpssLimit> epss(YamlFields fields) {
        Optional<Comparison> comparison = fields.required("operator").choice(Comparison.class);
        Optional<Double> limit = fields.required("value").fraction();
        fields.refuseOthers();
        return comparison.flatMap(operator -> limit.map(value -> new EpssLimit(operator, value)));
    }

    private static boolean blocks(YamlFields fields) {
        boolean blocks = fields.required("action").choice(MissingData.class).equals(Optional.of(MissingData.BLOCK));
        fields.refuseOthers();
        return blocks;
    }
}
