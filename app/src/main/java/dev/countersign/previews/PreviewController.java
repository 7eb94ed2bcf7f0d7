package dev.countersign.previews;

import static dev.countersign.db.Tables.POLICY_PREVIEWS;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.NodeSource;
import dev.countersign.access.Permission;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.PermittedNamespaces;
import dev.countersign.platform.Actor;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.graphql.Done;
import dev.countersign.platform.jobs.Jobs;
import dev.countersign.platform.live.Watch;
import dev.countersign.policies.DraftFiles;
import dev.countersign.policies.Drafts;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.context.annotation.Bean;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.BatchMapping;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.graphql.data.method.annotation.QueryMapping;
import org.springframework.graphql.data.method.annotation.SubscriptionMapping;
import org.springframework.stereotype.Controller;
import reactor.core.publisher.Flux;

@Controller
class PreviewController {
    record FileInput(String path, @Nullable String content) {}

    record CreateInput(String fullPath, List<FileInput> files, int days) {}

    record DeleteInput(String id) {}

    record CreatePayload(Preview policyPreview) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final PermittedNamespaces permitted;
    private final Drafts drafts;
    private final Previews previews;
    private final PreviewBatches batches;
    private final Jobs jobs;

    PreviewController(
            Transactions transactions,
            Authorizer authorizer,
            PermittedNamespaces permitted,
            Drafts drafts,
            Previews previews,
            PreviewBatches batches,
            Jobs jobs) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.permitted = permitted;
        this.drafts = drafts;
        this.previews = previews;
        this.batches = batches;
        this.jobs = jobs;
    }

    @MutationMapping
    CreatePayload policyPreviewCreate(@Argument CreateInput input, @ContextValue Caller caller) {
        // Before opa is troubled.
        transactions.read(caller, tx -> namespace(tx, input.fullPath()));
        DraftFiles files = drafts.check(caller.organizationId(), byPath(input.files()));
        Preview started = transactions.write(
                caller, tx -> previews.start(tx, namespace(tx, input.fullPath()), files, input.days()));
        // One batch is all of a small one.
        batches.run(Actor.system(caller.organizationId()), started.key(), 0);
        return new CreatePayload(transactions.read(caller, tx -> {
            jobs.wake(tx, PreviewWorker.NAME);
            return Previews.find(tx, started.key()).orElse(started);
        }));
    }

    @MutationMapping
    Done policyPreviewDelete(@Argument DeleteInput input, @ContextValue Caller caller) {
        transactions.writeAndForget(
                caller,
                tx -> Previews.delete(
                        tx,
                        POLICY_PREVIEWS.ID.eq(askedFor(tx, input.id())
                                .orElseThrow(NotFoundException::new)
                                .key())));
        return new Done();
    }

    @QueryMapping
    @Nullable
    Preview policyPreview(@Argument String id, @ContextValue Caller caller) {
        return transactions.read(caller, tx -> askedFor(tx, id)).orElse(null);
    }

    @BatchMapping(field = "policyPreview")
    Map<MergeRequest, Preview> ofMergeRequest(List<MergeRequest> mergeRequests, @ContextValue Caller caller) {
        Map<UUID, Preview> found = transactions.read(
                caller,
                tx -> Previews.ofMergeRequests(
                        tx, mergeRequests.stream().map(MergeRequest::key).toList()));
        Map<MergeRequest, Preview> loaded = new HashMap<>();
        mergeRequests.forEach(mergeRequest -> loaded.computeIfAbsent(mergeRequest, each -> found.get(each.key())));
        return loaded;
    }

    @SubscriptionMapping
    Flux<Preview> policyPreviewProgress(@Argument String id, @ContextValue Caller caller, @ContextValue Watch watch) {
        return watch.on(transactions.read(caller, tx -> askedFor(tx, id)), Preview::key);
    }

    @Bean
    static NodeSource<Preview> previewSource() {
        return new NodeSource<>(
                Preview.TYPE,
                Preview.class,
                (tx, key) -> Previews.find(tx, key).filter(preview -> preview.fingerprint() == null),
                Permission.PREVIEW_POLICY,
                Preview::namespaceKey);
    }

    private Optional<Preview> askedFor(Tx tx, String id) {
        return Ids.tryParse(Preview.TYPE, id)
                .flatMap(key -> Previews.find(tx, key))
                .filter(preview -> preview.fingerprint() == null
                        && authorizer.can(tx, Permission.PREVIEW_POLICY, preview.namespaceKey()));
    }

    /** Refuses someone who can see no merge request, and would otherwise be told that the draft changes nothing. */
    private Namespace namespace(Tx tx, String fullPath) {
        Namespace namespace = permitted.require(tx, fullPath, Permission.PREVIEW_POLICY);
        if (!authorizer.can(tx, Permission.READ_MERGE_REQUEST, namespace.key())) {
            throw RefusalException.notAllowed("A preview also takes " + Permission.READ_MERGE_REQUEST.key() + " on "
                    + namespace.fullPath() + ", which your role or your token's scope does not give.");
        }
        return namespace;
    }

    private static Map<String, Optional<byte[]>> byPath(List<FileInput> files) {
        Map<String, Optional<byte[]>> byPath = new HashMap<>();
        for (FileInput file : files) {
            if (byPath.put(file.path(), Optional.ofNullable(file.content()).map(text -> text.getBytes(UTF_8)))
                    != null) {
                throw RefusalException.invalid("files has " + Inputs.quote(file.path()) + " twice.");
            }
        }
        return byPath;
    }
}
