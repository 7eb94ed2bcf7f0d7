package dev.countersign.rego;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.countersign.engine.Diagnostic;
import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.TextDecoder;
import dev.countersign.engine.Wording;
import dev.countersign.engine.rego.RegoSource;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.jooq.JSON;
import org.springframework.core.io.ClassPathResource;
import org.springframework.util.FileSystemUtils;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/** Turns a Spacelift approval policy into Wasm that can call nothing but {@link AllowedBuiltins}. */
public final class RegoCompiler {
    private static final JsonMapper JSON = new JsonMapper();
    private static final String POLICY = "policy.rego";
    private static final String CAPABILITIES = "capabilities.json";
    private static final String[] MODULES = {POLICY, "preamble.rego", "entry.rego", "repairs.rego"};
    private static final Pattern UNDEFINED_FUNCTION = Pattern.compile("undefined function (\\S+)");
    private static final Diagnostic TOO_HARD =
            new Diagnostic("opa could not compile it within its limits of time and memory.", 1, 1);
    private static final int MOST_FAULTS = 10;
    private static final int LARGEST_MODULE = 2 * 1024 * 1024;

    /** What opa has, with the built-ins cut down to the allowed ones. */
    private record Capabilities(JsonNode allowed, Set<String> withheld) {}

    /** An attempt in one syntax, and whether it got past the parser. */
    private record Attempt(Compilation result, boolean parsed) {}

    private final Opa opa;
    private final Map<Compilation.Syntax, Capabilities> capabilities = new ConcurrentHashMap<>();

    public RegoCompiler(Opa opa) {
        this.opa = opa;
    }

    /**
     * As v1 and, if that fails, as v0.
     *
     * @throws OpaUnavailableException when there is no opa
     */
    public Compilation compile(byte[] file, PolicyLimits limits) {
        if (file.length > limits.maxBytes()) {
            return refused("The file is larger than the limit of " + limits.maxBytes() + " bytes.");
        }
        Optional<String> text = TextDecoder.decode(file);
        if (text.isEmpty()) {
            return refused("The file is not valid text. Save it as UTF-8.");
        }
        try {
            Path folder = Files.createTempDirectory("countersign-rego");
            try {
                Files.writeString(folder.resolve(POLICY), text.get());
                Attempt v1 = attempt(folder, Compilation.Syntax.V1);
                return v1.result().valid() ? v1.result() : better(v1, attempt(folder, Compilation.Syntax.V0));
            } finally {
                FileSystemUtils.deleteRecursively(folder);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static Diagnostic at(JsonNode located, String message) {
        return new Diagnostic(
                message,
                Math.max(1, located.at("/location/row").asInt(1)),
                Math.max(1, located.at("/location/col").asInt(1)));
    }

    /** If both fail, the faults are told in the syntax that the author meant: the one that got further. */
    private static Compilation better(Attempt v1, Attempt v0) {
        if (v0.result().valid() || v1.parsed() != v0.parsed()) {
            return v0.parsed() ? v0.result() : v1.result();
        }
        return !v1.parsed() && firstLine(v0) > firstLine(v1) ? v0.result() : v1.result();
    }

    private static int firstLine(Attempt attempt) {
        return attempt.result().errors().get(0).line();
    }

    private Attempt attempt(Path folder, Compilation.Syntax syntax) throws IOException {
        Capabilities able = capabilities(folder, syntax);
        Opa.Answer parsed =
                opa.run(folder, syntax.command("parse", "--format=json", "--json-include=locations,-comments", POLICY));
        if (!parsed.succeeded()) {
            return new Attempt(Compilation.failed(syntax, faults(parsed, able)), /* parsed= */ false);
        }
        Outline outline;
        try {
            outline =
                    new Outline(JSON.readTree(parsed.out()), new RegoSource(Files.readString(folder.resolve(POLICY))));
        } catch (JacksonException e) {
            return new Attempt(
                    Compilation.failed(syntax, List.of(new Diagnostic("It is nested too deeply.", 1, 1))),
                    /* parsed= */ true);
        }
        List<Diagnostic> faults = outline.faults();
        return new Attempt(
                faults.isEmpty() ? build(folder, syntax, outline, able) : Compilation.failed(syntax, faults),
                /* parsed= */ true);
    }

    private Compilation build(Path folder, Compilation.Syntax syntax, Outline outline, Capabilities able)
            throws IOException {
        Files.writeString(folder.resolve(MODULES[1]), outline.preamble());
        Files.writeString(folder.resolve(MODULES[2]), outline.entry());
        Files.write(folder.resolve(MODULES[3]), new ClassPathResource("rego/" + MODULES[3]).getContentAsByteArray());
        JSON.writeValue(folder.resolve(CAPABILITIES), able.allowed());
        if (opa.run(
                        folder,
                        onModules(
                                syntax,
                                "build",
                                "--target=wasm",
                                "--entrypoint=countersign/result",
                                "--output=bundle.tar.gz"))
                .succeeded()) {
            byte[] wasm = wasmIn(folder.resolve("bundle.tar.gz"));
            return wasm.length <= LARGEST_MODULE
                    ? new Compilation(wasm, syntax, List.of())
                    : refused("It compiles to more than the limit of " + LARGEST_MODULE
                            + " bytes. Split it into several policies.");
        }
        // Only "check" says where, in a form that can be read.
        return Compilation.failed(syntax, faults(opa.run(folder, onModules(syntax, "check", "--format=json")), able));
    }

    private static List<String> onModules(Compilation.Syntax syntax, String... words) {
        return Stream.of(syntax.command(words), List.of("--capabilities=" + CAPABILITIES), List.of(MODULES))
                .flatMap(List::stream)
                .toList();
    }

    private static List<Diagnostic> faults(Opa.Answer answer, Capabilities able) {
        try {
            List<Diagnostic> faults = JSON.readTree(answer.err())
                    .path("errors")
                    .valueStream()
                    .limit(MOST_FAULTS)
                    .map(error -> fault(error, able))
                    .toList();
            return faults.isEmpty() ? List.of(TOO_HARD) : faults;
        } catch (JacksonException e) {
            return List.of(TOO_HARD);
        }
    }

    private static Diagnostic fault(JsonNode error, Capabilities able) {
        String message = error.path("message")
                .asString("")
                .replace("match error", "these two can never be equal, since their types differ");
        Matcher call = UNDEFINED_FUNCTION.matcher(message);
        String sentence = call.matches() && able.withheld().contains(call.group(1))
                ? "The built-in " + call.group(1)
                        + " is not allowed. A policy can call only pure functions, from a fixed list."
                : "This is not valid Rego: " + Wording.shorten(message, 500) + ".";
        return error.at("/location/file").asString("").equals(POLICY)
                ? at(error, sentence)
                : new Diagnostic(sentence, 1, 1);
    }

    private Capabilities capabilities(Path folder, Compilation.Syntax syntax) throws IOException {
        Capabilities known = capabilities.get(syntax);
        if (known != null) {
            return known;
        }
        Opa.Answer answer = opa.run(folder, syntax.command("capabilities", "--current"));
        if (!answer.succeeded() || !(JSON.readTree(answer.out()) instanceof ObjectNode all)) {
            throw new OpaUnavailableException(opa.program(), new IOException(Files.readString(answer.err())));
        }
        Map<Boolean, List<JsonNode>> byAllowed = all.path("builtins")
                .valueStream()
                .collect(Collectors.partitioningBy(
                        builtin -> AllowedBuiltins.has(builtin.path("name").asString())));
        all.putArray("builtins").addAll(byAllowed.get(true));
        all.putArray("allow_net");
        Capabilities found = new Capabilities(
                all,
                requireNonNull(byAllowed.get(false)).stream()
                        .map(builtin -> builtin.path("name").asString())
                        .collect(toSet()));
        capabilities.put(syntax, found);
        return found;
    }

    private static byte[] wasmIn(Path bundle) throws IOException {
        try (var archive = new TarArchiveInputStream(new GZIPInputStream(Files.newInputStream(bundle)))) {
            for (var entry = archive.getNextEntry(); entry != null; entry = archive.getNextEntry()) {
                if (entry.getName().endsWith("policy.wasm")) {
                    return archive.readAllBytes();
                }
            }
        }
        throw new IOException("The bundle that opa built holds no Wasm");
    }

    private static Compilation refused(String why) {
        return Compilation.failed(Compilation.Syntax.V1, List.of(new Diagnostic(why, 1, 1)));
    }
}
