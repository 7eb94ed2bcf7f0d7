package dev.countersign.decisions;

import dev.countersign.engine.Decision;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.policybot.Directory;
import dev.countersign.engine.policybot.Supposition;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.organizations.Lineages;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Tx;
import dev.countersign.policies.FilePolicies;
import dev.countersign.policies.NamedPeople;
import dev.countersign.policies.OwnPolicies;
import java.util.List;
import org.springframework.stereotype.Component;

/** Decides a merge request as it would be with other comments, reviews or another target. Nothing is stored. */
@Component
public final class Simulations {
    private final Evaluator evaluator;
    private final FilePolicies files;

    Simulations(Evaluator evaluator, FilePolicies files) {
        this.evaluator = evaluator;
        this.files = files;
    }

    /** Whether it is that of the file which the repository's own lookup finds. */
    public static boolean isOwn(PolicyOutcome outcome) {
        return outcome.id().equals(OwnPolicies.ID);
    }

    public Decision run(Tx tx, MergeRequest mergeRequest, String target, Supposition supposition) {
        List<Project> project = List.of(Namespaces.project(tx, mergeRequest.projectKey()));
        FilePolicies.Names names = files.resolve(tx, project.get(0), supposition.references());
        Directory directory = new NamedPeople(tx, project, new Lineages(tx, project), List.of(names))
                .directory(project.get(0), names, FilePolicies.Names.NONE);
        return evaluator
                .suppose(
                        tx,
                        mergeRequest.into(target),
                        change -> supposition.applyTo(change.asIfInto(target, mergeRequest.targetBranch()), directory))
                .decision();
    }
}
