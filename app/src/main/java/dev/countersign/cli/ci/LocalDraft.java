package dev.countersign.cli.ci;

import dev.countersign.engine.TextDecoder;
import dev.countersign.engine.gitlab.PolicyFile;
import dev.countersign.engine.manifest.FolderFile;
import dev.countersign.engine.manifest.Listing;
import dev.countersign.engine.manifest.Manifest;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** The files of a draft on this machine, by the path that each would have in a policy project. */
record LocalDraft(Map<String, Path> files, List<String> deleted) {
    /** Far above any server's limit, which is the one that counts. */
    private static final int LARGEST = 16 * 1024 * 1024;

    static LocalDraft of(List<Path> given, List<String> deleted, ServerOptions options) {
        if (given.isEmpty() && deleted.isEmpty()) {
            throw options.wrongUse("Give at least one file, or --delete.");
        }
        Map<String, Path> files = new LinkedHashMap<>();
        for (Path file : given) {
            String inFolder = Manifest.FOLDER + "/" + file.getFileName();
            String path =
                    FolderFile.isAt(inFolder) || inFolder.endsWith(Listing.REGO_SUFFIX) ? inFolder : PolicyFile.PATH;
            Path other = files.put(path, file);
            if (other != null) {
                throw options.wrongUse(other + " and " + file + " would both be " + path
                        + ". A policy-bot file's name must end in " + Listing.BOT_SUFFIX + ".");
            }
        }
        return new LocalDraft(
                files,
                deleted.stream()
                        .map(name -> name.contains("/") ? name : Manifest.FOLDER + "/" + name)
                        .toList());
    }

    /** As {@code policyPreviewCreate} takes them. */
    List<Map<String, String>> input(ServerOptions options) {
        return Stream.concat(
                        files.entrySet().stream()
                                .map(each -> Map.of("path", each.getKey(), "content", text(each.getValue(), options))),
                        deleted.stream().map(path -> Map.of("path", path)))
                .toList();
    }

    /** A fault in one of the files is put in the form that editors and CI systems link to. */
    String describe(JsonNode error) {
        String message = error.path("message").asString();
        return files.entrySet().stream()
                .filter(each -> error.path("line").isNumber() && message.startsWith(each.getKey() + ": "))
                .map(each -> each.getValue() + ":" + error.get("line").asInt() + ":"
                        + error.get("column").asInt() + ": error"
                        + message.substring(each.getKey().length()))
                .findFirst()
                .orElse(message);
    }

    private static String text(Path file, ServerOptions options) {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(LARGEST + 1);
            if (bytes.length > LARGEST) {
                throw options.wrongUse(file + ": is larger than the limit of " + LARGEST + " bytes.");
            }
            return TextDecoder.decode(bytes)
                    .orElseThrow(() -> options.wrongUse(file + ": is not valid text. Save it as UTF-8."));
        } catch (NoSuchFileException e) {
            throw options.wrongUse(file + ": there is no such file.");
        } catch (IOException e) {
            throw options.wrongUse(file + ": cannot be read: " + e.getMessage());
        }
    }
}
