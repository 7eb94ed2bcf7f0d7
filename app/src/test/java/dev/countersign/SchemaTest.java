package dev.countersign;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.access.Permission;
import dev.countersign.branches.PushKind;
import dev.countersign.connections.ConnectionHealth;
import dev.countersign.engine.Change;
import dev.countersign.engine.EvaluationError;
import dev.countersign.engine.LinkMode;
import dev.countersign.engine.RuleType;
import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Severity;
import dev.countersign.engine.Status;
import dev.countersign.engine.Violation;
import dev.countersign.engine.gitlab.PolicyEdit;
import dev.countersign.engine.manifest.Listing;
import dev.countersign.evidence.format.Heading;
import dev.countersign.hosts.HostKind;
import dev.countersign.mergerequests.MergeRequestState;
import dev.countersign.mergerequests.StoredWaiver;
import dev.countersign.organizations.Member;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.graphql.Check;
import dev.countersign.policies.Applicability;
import dev.countersign.policies.PolicyChange;
import dev.countersign.runs.RunState;
import dev.countersign.runs.RunType;
import dev.countersign.scans.Provenance;
import dev.countersign.testing.TestServer;
import graphql.schema.GraphQLEnumType;
import graphql.schema.GraphQLFieldsContainer;
import graphql.schema.GraphQLInputObjectType;
import graphql.schema.GraphQLNamedSchemaElement;
import graphql.schema.GraphQLNamedType;
import graphql.schema.GraphQLSchema;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.graphql.execution.GraphQlSource;

class SchemaTest {
    private final GraphQLSchema schema = TestServer.bean(GraphQlSource.class).schema();

    @Test
    void everyTypeFieldArgumentAndValueIsDescribed() {
        assertThat(schema.getAllTypesAsList().stream()
                        .filter(type -> !type.getName().startsWith("__")))
                .allSatisfy(type ->
                        assertThat(parts(type)).as(type.getName()).allMatch(part -> part.getDescription() != null));
    }

    /** A value that the schema lacks would fail only when it first turned up in an answer. */
    @Test
    void enumsHaveTheValuesThatTheCodeHas() {
        Map<String, Class<? extends Enum<?>>> enums = Map.ofEntries(
                Map.entry("MutationErrorCode", RefusalException.Code.class),
                Map.entry("CheckReasonCode", Check.Code.class),
                Map.entry("DecisionStatus", Status.class),
                Map.entry("PolicyViolationErrorType", EvaluationError.Code.class),
                Map.entry("PolicyViolationKind", Violation.Kind.class),
                Map.entry("ApprovalReportType", RuleType.class),
                Map.entry("VulnerabilityReportType", ScannerType.class),
                Map.entry("VulnerabilitySeverity", Severity.class),
                Map.entry("MergeRequestState", MergeRequestState.class),
                Map.entry("FileStatus", Change.FileStatus.class),
                Map.entry("PushKind", PushKind.class),
                Map.entry("Permission", Permission.class),
                Map.entry("ReviewState", Change.ReviewState.class),
                Map.entry("MemberSource", Member.Source.class),
                Map.entry("PolicyChangeKind", PolicyChange.Kind.class),
                Map.entry("PolicyApplicabilityCode", Applicability.Code.class),
                Map.entry("MutationOperationMode", PolicyEdit.Mode.class),
                Map.entry("ConnectionState", ConnectionHealth.State.class),
                Map.entry("ReportOrigin", Provenance.Origin.class),
                Map.entry("RunType", RunType.class),
                Map.entry("LinkMode", LinkMode.class),
                Map.entry("EvidenceKind", Heading.Kind.class),
                Map.entry("WaiverKind", StoredWaiver.Kind.class),
                Map.entry("RunState", RunState.class),
                Map.entry("PolicySubject", Listing.Subject.class),
                Map.entry("HostKind", HostKind.class));
        enums.forEach((name, type) -> assertThat(((GraphQLEnumType) schema.getType(name))
                        .getValues().stream().map(GraphQLNamedSchemaElement::getName))
                .containsExactlyInAnyOrderElementsOf(Stream.of(type.getEnumConstants())
                        .map(value -> value.name())
                        .toList()));
    }

    @Test
    void everyFieldHasSomethingToAnswerIt() {
        var report = TestServer.schemaReport();
        assertThat(report.unmappedFields()).isEmpty();
        assertThat(report.unmappedRegistrations()).isEmpty();
        assertThat(report.unmappedArguments()).isEmpty();
    }

    private static List<GraphQLNamedSchemaElement> parts(GraphQLNamedType type) {
        List<GraphQLNamedSchemaElement> parts = new ArrayList<>(List.of(type));
        if (type instanceof GraphQLFieldsContainer output) {
            parts.addAll(output.getFieldDefinitions());
            output.getFieldDefinitions().forEach(field -> parts.addAll(field.getArguments()));
        } else if (type instanceof GraphQLInputObjectType input) {
            parts.addAll(input.getFieldDefinitions());
        } else if (type instanceof GraphQLEnumType values) {
            parts.addAll(values.getValues());
        }
        return parts;
    }
}
