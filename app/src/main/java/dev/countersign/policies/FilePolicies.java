package dev.countersign.policies;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;

import dev.countersign.engine.Reference;
import dev.countersign.engine.policybot.Directory;
import dev.countersign.engine.rego.RegoSource;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.Projects;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Tx;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;

/** Reads the policy-bot and Rego files that govern projects, with what their names stand for. */
@Component
public final class FilePolicies {
    /**
     * What the names of one file stand for.
     *
     * @param unknownOrganizations as {@link Directory} has them
     */
    public record Names(List<Reference.Binding> bindings, List<String> unknownOrganizations) {
        public static final Names NONE = new Names(List.of(), List.of());
    }

    private final PolicyTexts texts;
    private final PolicyNames names;

    private final GovernanceSource governances;

    FilePolicies(PolicyTexts texts, PolicyNames names, GovernanceSource governances) {
        this.governances = governances;
        this.texts = texts;
        this.names = names;
    }

    public boolean needCodeOwners(Tx tx, Governance governance, String branch) {
        return governance.listed().stream()
                        .anyMatch(each -> texts.listed(tx, each.checksum()).needsCodeOwners())
                || governance
                        .own()
                        .forBranch(branch)
                        .map(OwnPolicies.Found::checksum)
                        .filter(checksum -> texts.own(tx, checksum).needsCodeOwners())
                        .isPresent();
    }

    /** The Rego policies among those that decide merges. */
    public List<RegoSource> rego(Tx tx, Governance governance) {
        return governance.listed().stream()
                .flatMap(each ->
                        Stream.ofNullable(texts.listed(tx, each.checksum()).rego()))
                .toList();
    }

    /** A repository's administrators must not get out from under a group's {@code repository} predicate by renaming it. */
    public void renamed(Tx tx, Project project, String from, String to) {
        Governance governance = governances.of(tx, project);
        List<UUID> lookingAtNames = Stream.concat(governance.listed().stream(), governance.forRuns().stream())
                .filter(each -> texts.listed(tx, each.checksum()).looksAtRepository())
                .map(Governance.Listed::key)
                .toList();
        PolicyHolds.holdName(tx, project, lookingAtNames, from, to);
        Projects.redecideGoverned(tx, Namespaces.andBelow(project.key()));
    }

    /** By the key of each of these policies. */
    public Map<UUID, Names> ofListed(Tx tx, Collection<Governance.Listed> policies) {
        Map<UUID, Governance.Listed> byKey =
                policies.stream().collect(toMap(Governance.Listed::key, each -> each, (one, again) -> one));
        Map<UUID, List<Reference.Binding>> bindings = governances.bindings(tx, byKey.keySet());
        Map<UUID, Names> all = new HashMap<>();
        byKey.forEach((key, listed) -> {
            Set<Reference> used = Set.copyOf(texts.listed(tx, listed.checksum()).people());
            all.put(
                    key,
                    names(
                            bindings.getOrDefault(key, List.of()).stream()
                                    .filter(binding ->
                                            used.contains(new Reference(binding.kind(), null, binding.name())))
                                    .toList(),
                            name -> names.anywhere(tx, governances.home(tx, listed), Reference.Kind.GROUP, name)));
        });
        return all;
    }

    /** By the key of each of these followed files, which is given with that of its project. */
    public Map<UUID, Names> ofFollowed(Tx tx, Map<UUID, UUID> homes) {
        Map<UUID, List<Reference.Binding>> bindings =
                homes.isEmpty() ? Map.of() : FileNames.bindings(tx, homes.keySet());
        Map<UUID, Names> all = new HashMap<>();
        homes.forEach((file, home) -> all.put(
                file,
                names(
                        bindings.getOrDefault(file, List.of()),
                        name -> names.atHome(tx, Namespaces.project(tx, home), Reference.Kind.GROUP, name))));
        return all;
    }

    /** As if they stood in the project's own file. */
    public Names resolve(Tx tx, Project project, List<Reference> references) {
        return new Names(
                references.stream()
                        .map(each -> {
                            String name = Inputs.storable(requireNonNull(each.name()));
                            return new Reference.Binding(
                                    each.kind(),
                                    name,
                                    names.atHome(tx, project, each.kind(), name).orElse(null));
                        })
                        .toList(),
                List.of());
    }

    /** A team that a known organization does not have is empty, as it is for policy-bot. */
    private static Names names(List<Reference.Binding> bindings, Function<String, Optional<Long>> findGroup) {
        return new Names(
                bindings,
                bindings.stream()
                        .filter(binding -> binding.kind() == Reference.Kind.GROUP && binding.number() == null)
                        .map(binding -> Directory.key(Directory.organizationOf(binding.name())))
                        .distinct()
                        .filter(organization -> findGroup.apply(organization).isEmpty())
                        .toList());
    }
}
