package dev.countersign.decisions;

import static dev.countersign.db.Tables.DECISIONS;
import static dev.countersign.db.Tables.REGO_MODULES;
import static java.util.Objects.requireNonNull;

import dev.countersign.db.tables.records.RegoModulesRecord;
import dev.countersign.engine.Decision;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Blob;
import dev.countersign.platform.Hashes;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import dev.countersign.policies.PolicyTexts;
import dev.countersign.rego.RegoModules;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jooq.Condition;
import org.springframework.stereotype.Component;

/** Works out what the decision was at the moment of a merge, of which we may hear much later. */
@Component
public final class Freezer {
    /** @param failedSince deciding failed after this, so the host was showing an error */
    private record Stood(Decision decision, DecisionInputs inputs, boolean failedSince) {}

    private final Evaluator evaluator;
    private final PolicyTexts texts;
    private final RegoModules modules;

    Freezer(Evaluator evaluator, PolicyTexts texts, RegoModules modules) {
        this.evaluator = evaluator;
        this.texts = texts;
        this.modules = modules;
    }

    /**
     * A pass that a host was showing stands, whatever has happened to the policies since. Without one, or if a review
     * turns out to have changed unannounced, the change is decided as it was merged. A reporter tells us of a merge at
     * once, so there a pass that is already outdated was no pass.
     */
    public FrozenDecision freeze(Tx tx, Project project, MergeRequest merged, boolean reviewsChanged) {
        Materials materials = new StoredMaterials(tx, texts, modules);
        Instant at = requireNonNull(merged.mergedAt());
        Optional<Stood> stood = project.connected() ? lastBefore(tx, merged) : Optional.empty();
        if (!reviewsChanged
                && stood.filter(last -> !last.failedSince() && passesAt(last.decision(), at))
                        .isPresent()) {
            return frozen(
                    tx,
                    materials,
                    stood.orElseThrow().decision(),
                    stood.orElseThrow().inputs());
        }
        Evaluation fresh = evaluator.evaluate(tx, List.of(merged)).get(0);
        Blob.store(tx, fresh.blobs());
        // By now we may have read a policy that came after the merge, or with it. That must not excuse it.
        DecisionInputs inputs = stood.map(Stood::inputs)
                .filter(then -> !then.hasThePoliciesOf(fresh.inputs()))
                .orElse(fresh.inputs())
                .withChangeOf(fresh.inputs(), at);
        Decision decision = inputs.replay(materials);
        if (stood.filter(Stood::failedSince).isPresent() && decision.status().passes()) {
            // The policies may have changed while deciding failed, and we cannot tell when. Both have to pass.
            inputs = fresh.inputs().withChangeOf(fresh.inputs(), at);
            decision = inputs.replay(materials);
        }
        return frozen(tx, materials, decision, inputs);
    }

    private static boolean passesAt(Decision decision, Instant at) {
        // Where all is observed the host waits for nothing, so our last decision may be behind the last review.
        Decision shown = decision.enforced().policies().isEmpty() ? decision : decision.enforced();
        return shown.status().passes()
                && (decision.recheckAt() == null || decision.recheckAt().isAfter(at));
    }

    private static Optional<Stood> lastBefore(Tx tx, MergeRequest merged) {
        Condition before =
                DECISIONS.MERGE_REQUEST_ID.eq(merged.key()).and(DECISIONS.DECIDED_AT.le(merged.latestMergeTime()));
        return tx.sql()
                .selectFrom(DECISIONS)
                .where(before, DECISIONS.INPUTS.isNotNull())
                .orderBy(DECISIONS.DECIDED_AT.desc(), DECISIONS.ID.desc())
                .limit(1)
                .fetchOptional()
                .filter(row -> row.getHeadSha().equals(merged.headSha())
                        && row.getTargetBranch().equals(merged.targetBranch()))
                .map(row -> new Stood(
                        StoredJson.unpack(row.getTree(), Decision.class),
                        StoredJson.unpack(requireNonNull(row.getInputs()), DecisionInputs.class),
                        tx.sql()
                                .fetchExists(
                                        DECISIONS,
                                        before,
                                        DECISIONS.INPUTS.isNull(),
                                        DECISIONS.DECIDED_AT.ge(row.getDecidedAt()))));
    }

    private static FrozenDecision frozen(Tx tx, Materials materials, Decision decision, DecisionInputs inputs) {
        List<String> regoTexts = Stream.ofNullable(inputs.files())
                .flatMap(files -> files.files().stream())
                .filter(file -> file.source() == FileInputs.Source.LISTED)
                .flatMap(file -> Stream.ofNullable(materials.listed(file.text()).rego()))
                .map(source -> Hashes.sha256(source.text()))
                .toList();
        Map<String, String> programs = new TreeMap<>();
        if (!regoTexts.isEmpty()) {
            for (RegoModulesRecord row : tx.sql().fetch(REGO_MODULES, REGO_MODULES.SOURCE_HASH.in(regoTexts))) {
                Blob wasm = Blob.of(StoredJson.unpack(row.getWasm(), byte[].class));
                Blob.store(tx, List.of(wasm));
                programs.put(row.getSourceHash(), wasm.hash());
            }
        }
        return new FrozenDecision(
                decision,
                inputs,
                programs,
                Stream.concat(inputs.hashes(materials), programs.values().stream())
                        .distinct()
                        .toList());
    }
}
