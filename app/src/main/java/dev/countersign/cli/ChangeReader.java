package dev.countersign.cli;

import dev.countersign.engine.Change;
import dev.countersign.engine.Severity;
import dev.countersign.engine.Waiver;
import dev.countersign.engine.yaml.YamlValue;

/** Reads a snapshot's {@code merge_request}. */
final class ChangeReader {
    private ChangeReader() {}

    static Change read(Facts facts) {
        return new Change(
                facts.number("number"),
                facts.text("title"),
                facts.text("body"),
                facts.timeOrNull("body_edited_at"),
                facts.text("author"),
                facts.timeOrNull("created_at"),
                facts.flag("draft"),
                facts.text("source_branch"),
                facts.text("target_branch"),
                facts.text("head_sha"),
                facts.texts("labels"),
                facts.objects("files", ChangeReader::file),
                facts.objects("commits", ChangeReader::commit),
                facts.objects("reviews", ChangeReader::review),
                facts.objects("comments", ChangeReader::comment),
                facts.objects("bypasses", ChangeReader::bypass),
                facts.objects("waivers", ChangeReader::waiver),
                facts.objects("exemptions", each -> new Change.Exemption(each.text("policy"), each.flag("pushed_all"))),
                facts.map("statuses", state -> state.literal().orElse("")),
                facts.map("workflows", runs -> runs.list(YamlValue::literal)),
                facts.textOrNull("patch_id"));
    }

    private static Change.ChangedFile file(Facts facts) {
        return new Change.ChangedFile(
                facts.text("path"),
                facts.choice("status", Change.FileStatus.MODIFIED),
                facts.textOrNull("previous_path"),
                facts.count("additions"),
                facts.count("deletions"));
    }

    private static Change.Commit commit(Facts facts) {
        return new Change.Commit(
                facts.text("sha"),
                facts.texts("parents"),
                facts.textOrNull("author"),
                facts.textOrNull("committer"),
                facts.timeOrNull("pushed_at"),
                facts.flag("via_web"),
                facts.objectOrNull("signature", ChangeReader::signature));
    }

    private static Change.Signature signature(Facts facts) {
        return new Change.Signature(
                facts.text("type"), facts.flag("valid"), facts.textOrNull("signer"), facts.textOrNull("key_id"));
    }

    private static Change.Review review(Facts facts) {
        return new Change.Review(
                facts.text("user"),
                facts.choice("state", Change.ReviewState.COMMENTED),
                facts.time("at"),
                facts.textOrNull("sha"),
                facts.textOrNull("target_branch"),
                facts.text("body"),
                facts.timeOrNull("edited_at"),
                facts.flag("reauthenticated"),
                facts.textOrNull("patch_id"),
                facts.textOrNull("token_issued_by"),
                facts.textOrNull("void_because"));
    }

    private static Change.Comment comment(Facts facts) {
        return new Change.Comment(
                facts.text("user"),
                facts.text("body"),
                facts.time("at"),
                facts.timeOrNull("edited_at"),
                facts.textOrNull("patch_id"),
                facts.textOrNull("sha"),
                facts.textOrNull("target_branch"),
                facts.textOrNull("void_because"),
                facts.get("writers_texts").isPresent() ? facts.texts("writers_texts") : null);
    }

    private static Change.Bypass bypass(Facts facts) {
        return new Change.Bypass(
                facts.text("policy"),
                facts.text("user"),
                facts.text("reason"),
                facts.textOrNull("token_issued_by"),
                facts.timeOrNull("expires_at"));
    }

    private static Waiver waiver(Facts facts) {
        // With no end it would silently count for nothing.
        facts.required("expires_at");
        return new Waiver(
                facts.textOrNull("policy"),
                facts.textOrNull("policy_name"),
                facts.flag("emergency"),
                facts.textOrNull("finding"),
                facts.choiceOrNull("severity", Severity.class),
                facts.textOrNull("license"),
                facts.textOrNull("component"),
                facts.text("reason"),
                facts.text("requested_by"),
                facts.text("granted_by"),
                facts.time("expires_at"),
                facts.textOrNull("token_issued_by"),
                facts.textOrNull("void_because"));
    }
}
