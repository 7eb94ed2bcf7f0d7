package dev.countersign.engine.manifest;

import dev.countersign.engine.Diagnostic;
import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.policybot.PolicyBotFile;
import dev.countersign.engine.policybot.RemotePointer;
import java.util.List;

/** What is wrong with one file of the manifest's folder, read by itself. */
public record FolderFile(List<Diagnostic> errors, List<Diagnostic> warnings) {
    private static final Diagnostic POINTS = new Diagnostic(
            "A policy project's file cannot point elsewhere with \"remote\": whoever can write there would set the policy."
                    + " Put the rules here.",
            1,
            1);

    /** Whether it is the manifest, or a policy beside it. */
    public static boolean isAt(String path) {
        return path.equals(Manifest.PATH) || (path.startsWith(Manifest.FOLDER + "/") && Listing.isPolicy(nameOf(path)));
    }

    public static String nameOf(String path) {
        return path.substring(Manifest.FOLDER.length() + 1);
    }

    /** For the manifest or a policy-bot file: only opa can check Rego. Never throws. */
    public static FolderFile check(String path, byte[] bytes, PolicyLimits limits) {
        if (path.equals(Manifest.PATH)) {
            Manifest manifest = Manifest.parse(bytes, limits);
            return new FolderFile(manifest.errors(), manifest.warnings());
        }
        PolicyBotFile file = PolicyBotFile.parse(bytes, limits);
        return new FolderFile(
                file.content() instanceof RemotePointer ? List.of(POINTS) : file.errors(), file.warnings());
    }
}
