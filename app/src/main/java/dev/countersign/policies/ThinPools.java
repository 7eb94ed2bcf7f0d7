package dev.countersign.policies;

import static dev.countersign.db.Tables.POLICY_PROJECT_LINKS;

import dev.countersign.platform.Tx;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.jooq.Record1;
import org.jooq.Select;
import org.springframework.stereotype.Component;

/** Finds the projects on which one of GitLab's policies asks for more approvals than there are people to give them. */
@Component
public final class ThinPools {
    public record Thin(String projectPath, String policyName, int approvers, int required) {}

    private final Governances governances;

    ThinPools(Governances governances) {
        this.governances = governances;
    }

    public List<Thin> among(Tx tx, Select<Record1<UUID>> projects) {
        List<Thin> found = new ArrayList<>();
        for (Governance.Applied policy : governances.linked(tx, POLICY_PROJECT_LINKS.PROJECT_ID.in(projects))) {
            policy.bound().pools().stream()
                    .filter(pool -> pool.required() > 0)
                    .forEach(pool -> new PoolMembers(policy.key(), pool, projects)
                            .tooSmallOn(tx)
                            .forEach((path, size) ->
                                    found.add(new Thin(path, policy.policy().name(), size, pool.required()))));
        }
        return found;
    }
}
