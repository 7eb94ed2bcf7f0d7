package dev.countersign.policies;

import static dev.countersign.db.Tables.REPOSITORY_FILES;

import dev.countersign.audit.Audit;
import dev.countersign.db.tables.records.RepositoryFilesRecord;
import dev.countersign.engine.Reference;
import dev.countersign.engine.policybot.BotPolicy;
import dev.countersign.engine.policybot.CodeOwners;
import dev.countersign.organizations.NamespaceEvents;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Blob;
import dev.countersign.platform.Hashes;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Tx;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Stores the policy-bot files and CODEOWNERS of repositories, and has what they govern decided again. */
@Component
public final class FollowedFiles {
    /**
     * What a file says.
     *
     * @param text null when there is no such file, or no text to be had
     * @param fault why it cannot be used
     * @param target the file that it points to
     */
    public record Content(
            String label,
            @Nullable String text,
            @Nullable String fault,
            @Nullable UUID target,
            List<Reference> names) {

        public static Content absent(String label) {
            return new Content(label, null, null, null, List.of());
        }

        public static Content failing(String label, @Nullable String text, String fault) {
            return new Content(label, text, Inputs.storable(fault), null, List.of());
        }

        public static Content ofPolicy(String label, String text, BotPolicy policy) {
            return new Content(label, text, null, null, policy.references());
        }

        public static Content ofCodeOwners(String label, String text) {
            return new Content(label, text, null, null, CodeOwners.references(text));
        }

        boolean isThere() {
            return text != null || fault != null;
        }

        @Nullable
        String checksum() {
            return text == null ? null : Blob.of(text).hash();
        }

        /** Whether storing it over this row would change no decision, and so needs no lock. */
        public boolean changesNothing(Optional<RepositoryFilesRecord> stored, FollowedFile file, boolean guarded) {
            return stored.map(row -> Objects.equals(row.getChecksum(), checksum())
                            && Objects.equals(row.getFault(), fault)
                            && Objects.equals(row.getTargetId(), target)
                            && (!isThere() || (row.getLabel().equals(label) && row.getGuarded() == guarded)))
                    .orElse(!isThere() && file.kind() != FollowedFile.Kind.CODEOWNERS);
        }
    }

    private final FileNames names;

    FollowedFiles(FileNames names) {
        this.names = names;
    }

    /** Call it while restructuring, unless the content {@link Content#changesNothing}. Returns the file's key. */
    public UUID store(Tx tx, FollowedFile file, @Nullable String sha, boolean guarded, Content content) {
        Optional<RepositoryFilesRecord> before = file.find(tx);
        UUID key = before.map(RepositoryFilesRecord::getId).orElseGet(Ids::next);
        if (content.text() != null) {
            Blob.store(tx, List.of(Blob.of(content.text())));
        }
        RepositoryFilesRecord row = new RepositoryFilesRecord();
        row.setLabel(Inputs.storable(content.label()));
        row.setSha(sha);
        row.setGuarded(guarded);
        row.setChecksum(content.checksum());
        row.setFault(content.fault());
        row.setTargetId(content.target());
        if (before.isPresent()) {
            tx.sql()
                    .update(REPOSITORY_FILES)
                    .set(row)
                    .where(REPOSITORY_FILES.ID.eq(key))
                    .execute();
        } else {
            insert(tx, key, file, row);
        }
        if (content.changesNothing(before, file, guarded)) {
            return key;
        }
        Project project = Namespaces.project(tx, file.projectKey());
        if (!Objects.equals(before.map(RepositoryFilesRecord::getChecksum).orElse(null), content.checksum())) {
            names.bind(tx, project, key, content.names());
            Audit.record(
                    tx,
                    "repository_file.update",
                    project.fullPath(),
                    Map.of(
                            "file",
                            row.getLabel(),
                            "ref",
                            file.ref(),
                            "sha256",
                            content.text() == null ? "" : Hashes.sha256(content.text())));
        }
        PolicyReach.changed(tx, OwnPolicies.projectsUsing(DSL.select(DSL.val(key))));
        return key;
    }

    /** Has it followed for a while, whether or not anything rests on it. Returns it as it stands. */
    public static RepositoryFilesRecord keepUntil(Tx tx, FollowedFile file, Instant until) {
        if (file.find(tx).isEmpty()) {
            RepositoryFilesRecord unread = new RepositoryFilesRecord();
            unread.setLabel("");
            unread.setGuarded(false);
            insert(tx, Ids.next(), file, unread);
        }
        return tx.sql()
                .update(REPOSITORY_FILES)
                .set(REPOSITORY_FILES.ASKED_UNTIL, until)
                .where(file.isThis())
                .returning()
                .fetchSingle();
    }

    /** Stops following these. Call it while restructuring. */
    public static void drop(Tx tx, Condition which) {
        List<UUID> affected = tx.sql()
                .fetchValues(OwnPolicies.projectsUsing(
                        DSL.select(REPOSITORY_FILES.ID).from(REPOSITORY_FILES).where(which, FollowedFile.IS_THERE)));
        tx.sql().deleteFrom(REPOSITORY_FILES).where(which).execute();
        PolicyReach.changed(tx, affected);
    }

    @EventListener
    void on(NamespaceEvents.Deleting event) {
        drop(
                event.tx(),
                REPOSITORY_FILES.PROJECT_ID.in(
                        Namespaces.andBelow(event.namespace().key())));
    }

    private static void insert(Tx tx, UUID key, FollowedFile file, RepositoryFilesRecord row) {
        row.setId(key);
        row.setProjectId(file.projectKey());
        row.setKind(file.kind().name());
        row.setRef(file.ref());
        row.setPath(file.path());
        tx.sql().insertInto(REPOSITORY_FILES).set(row).execute();
    }
}
