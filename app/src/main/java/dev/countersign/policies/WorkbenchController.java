package dev.countersign.policies;

import static dev.countersign.db.Tables.POLICY_SAMPLES;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.access.Resource;
import dev.countersign.engine.Status;
import dev.countersign.engine.manifest.Listing;
import dev.countersign.engine.rego.RegoFailure;
import dev.countersign.engine.rego.RegoProgram;
import dev.countersign.engine.rego.RegoResult;
import dev.countersign.platform.Ids;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import dev.countersign.rego.Compilation;
import dev.countersign.rego.RegoModules;
import java.util.List;
import org.jooq.Condition;
import org.jooq.JSON;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Lists the inputs that a Rego policy has sampled, and runs one again with another policy or input. */
@Controller
class WorkbenchController {
    record ReplayInput(
            String id, @Nullable String source, @Nullable String input) {}

    record ReplayPayload(RegoResult result) {}

    private record Kept(String source, String input) {}

    private static final JsonMapper JSON = JsonMapper.builder()
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .build();

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final Pages pages;
    private final PolicyTexts texts;
    private final RegoModules modules;
    private final FolderChecks checks;

    WorkbenchController(
            Transactions transactions,
            Authorizer authorizer,
            Pages pages,
            PolicyTexts texts,
            RegoModules modules,
            FolderChecks checks) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.pages = pages;
        this.texts = texts;
        this.modules = modules;
        this.checks = checks;
    }

    @SchemaMapping(typeName = "RegoPolicy")
    PageConnection<PolicySamples.Sample> samples(
            PolicyController.Listed policy, @Arguments PageRequest page, @ContextValue Caller caller) {
        Condition which = POLICY_SAMPLES
                .POLICY_ID
                .eq(policy.key())
                .and(authorizer.permits(caller, Permission.READ_POLICY_SAMPLE, POLICY_SAMPLES.PROJECT_ID));
        return pages.query(
                caller,
                page,
                POLICY_SAMPLES.ID,
                /* newestFirst= */ true,
                tx -> PolicySamples.select(tx, which),
                PolicySamples.Sample::of);
    }

    @SchemaMapping(typeName = PolicySamples.Sample.TYPE)
    String source(PolicySamples.Sample sample, @ContextValue Caller caller) {
        return transactions.read(
                caller, tx -> texts.listed(tx, sample.checksum()).text());
    }

    @SchemaMapping(typeName = PolicySamples.Sample.TYPE)
    @Nullable
    String input(PolicySamples.Sample sample, @ContextValue Caller caller) {
        return transactions.read(caller, tx -> PolicySamples.input(tx, sample)).orElse(null);
    }

    @MutationMapping
    ReplayPayload policySampleReplay(@Argument ReplayInput input, @ContextValue Caller caller) {
        Kept kept = transactions.read(caller, tx -> {
            PolicySamples.Sample sample = PolicySamples.select(
                            tx, POLICY_SAMPLES.ID.eq(Ids.parse(PolicySamples.Sample.TYPE, input.id())))
                    .fetchOptional(PolicySamples.Sample::of)
                    .orElseThrow(NotFoundException::new);
            authorizer.require(tx, Permission.READ_POLICY_SAMPLE, Resource.in(sample.projectKey()));
            return new Kept(
                    texts.listed(tx, sample.checksum()).text(),
                    PolicySamples.input(tx, sample).orElseThrow());
        });
        byte[] document = input.input() == null ? kept.input().getBytes(UTF_8) : document(input.input());
        FolderReading policy = checks.check(
                caller.organizationId(),
                "draft" + Listing.REGO_SUFFIX,
                requireNonNullElse(input.source(), kept.source()).getBytes(UTF_8));
        PolicyFiles.refuseIfAny(policy.errors());
        Compilation draft = policy.compiled();
        return new ReplayPayload(
                draft == null
                        ? transactions.read(caller, tx -> run(modules.program(tx, policy.text()), document))
                        : run(modules.program(caller.organizationId(), draft), document));
    }

    private static RegoResult run(RegoProgram program, byte[] document) {
        try {
            return program.evaluate(document);
        } catch (RegoFailure e) {
            return new RegoResult(
                    Status.ERROR, List.of(String.valueOf(e.getMessage())), List.of(), List.of(), /* sample= */ false);
        }
    }

    private static byte[] document(String text) {
        try {
            JsonNode document = JSON.readTree(text);
            if (document.isObject()) {
                return JSON.writeValueAsBytes(document);
            }
            throw RefusalException.invalid("input must be a JSON object.");
        } catch (JacksonException e) {
            throw RefusalException.invalid("input is not valid JSON: " + e.getOriginalMessage());
        }
    }
}
