package dev.countersign.decisions;

import dev.countersign.access.Caller;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.platform.graphql.Check;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

@Controller
class MergeCheckController {
    private final MergeChecks checks;

    MergeCheckController(MergeChecks checks) {
        this.checks = checks;
    }

    @SchemaMapping
    Check mergeCheck(
            MergeRequest asked,
            @Argument String sha,
            @Argument @Nullable String targetBranch,
            @Argument @Nullable String askingPipeline,
            @ContextValue Caller caller) {
        return checks.check(caller, asked.key(), sha, targetBranch, askingPipeline);
    }
}
