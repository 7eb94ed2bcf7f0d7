package dev.countersign.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** Rego policies for the test server, which finds opa only once a test has asked for it. */
public final class RegoFiles {
    /** Where the test server looks. */
    static final Path OPA = Folders.temporary("countersign-opa").resolve("opa");

    public static final Path EXAMPLES = Programs.checkout().resolve("docs/examples/rego");

    private RegoFiles() {}

    public static void provideOpa() {
        try {
            if (!Files.exists(OPA)) {
                Files.createSymbolicLink(OPA, Programs.require("opa"));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static void withdrawOpa() throws IOException {
        Files.deleteIfExists(OPA);
    }

    public static String example(String file) {
        try {
            return Files.readString(EXAMPLES.resolve(file));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The input of {@code policyFileUpdate} for a file beside the manifest. */
    public static Map<String, ?> file(String project, String name, String content) {
        return Map.of("projectPath", project, "path", ".countersign/" + name, "content", content);
    }

    /** Makes these rules the project's one Rego policy, named gate, with these keys in its entry. */
    public static void gate(Tenant tenant, String project, String entry, String rules) {
        provideOpa();
        tenant.owner()
                .mutate(
                        "policyFileUpdate",
                        file(project, "manifest.yml", "policies: [{file: gate.rego, name: gate, " + entry + "}]"));
        tenant.owner().mutate("policyFileUpdate", file(project, "gate.rego", "package spacelift\n" + rules));
    }
}
