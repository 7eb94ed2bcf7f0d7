package dev.countersign.hosts.rest;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostRepository;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds paths at a commit by walking its trees. A folder is listed once, so a second look into it costs no call. */
public final class Trees {
    private static final int MAX_REMEMBERED_ENTRIES = 10_000;

    /** An entry of a tree, which every host lists with Git's own type and mode. */
    public record Entry(String name, String id, Json json) {
        /** In words, for a message: "file", "directory", "symbolic link" or "submodule". */
        String kind() {
            return switch (json.at("type").text()) {
                case "tree" -> "directory";
                case "blob" -> json.at("mode").text().equals("120000") ? "symbolic link" : "file";
                default -> "submodule";
            };
        }
    }

    /**
     * A folder at a commit.
     *
     * @param path empty for the root
     * @param treeId null for the root
     */
    public record Folder(
            HostRepository repository,
            String sha,
            String path,
            @Nullable String treeId) {}

    private final Function<Folder, List<Entry>> host;
    private final Cache<Folder, List<Entry>> listed = Caffeine.newBuilder()
            .maximumWeight(MAX_REMEMBERED_ENTRIES)
            .<Folder, List<Entry>>weigher((folder, entries) -> entries.size() + 1)
            .build();

    /** @param host lists a folder whole, or throws */
    public Trees(Function<Folder, List<Entry>> host) {
        this.host = host;
    }

    /** Empty only if there is no such file. */
    public Optional<Entry> file(HostRepository repository, String sha, String path) {
        List<String> names = List.of(path.split("/", -1));
        Optional<Entry> found = folder(repository, sha, names.subList(0, names.size() - 1), path)
                .flatMap(folder -> entry(folder, names.get(names.size() - 1)));
        if (found.isPresent() && !found.get().kind().equals("file")) {
            throw refused(repository, path, path + " is a " + found.get().kind());
        }
        return found;
    }

    /** As {@link GitHost#filesIn}. */
    public List<String> filesIn(HostRepository repository, String sha, String path) {
        List<String> names =
                Stream.of(path.split("/", -1)).filter(name -> !name.isEmpty()).toList();
        return folder(repository, sha, names, path).map(this::entries).orElse(List.of()).stream()
                .filter(entry -> !entry.kind().equals("directory"))
                .map(Entry::name)
                .sorted()
                .toList();
    }

    public static HostException refused(HostRepository repository, String path, String why) {
        return HostException.refused("Cannot read " + path + " in " + repository.fullName() + ": " + why + ".");
    }

    private Optional<Folder> folder(HostRepository repository, String sha, List<String> names, String wanted) {
        Folder folder = new Folder(repository, sha, "", null);
        for (int depth = 0; depth < names.size(); depth++) {
            Entry entry = entry(folder, names.get(depth)).orElse(null);
            if (entry == null || entry.kind().equals("file")) {
                return Optional.empty();
            }
            String path = String.join("/", names.subList(0, depth + 1));
            // Something may lie behind it, so "not there" could be untrue, and switch a policy off.
            if (!entry.kind().equals("directory")) {
                throw refused(repository, wanted, path + " is a " + entry.kind());
            }
            folder = new Folder(repository, sha, path, entry.id());
        }
        return Optional.of(folder);
    }

    private Optional<Entry> entry(Folder folder, String name) {
        return entries(folder).stream()
                .filter(entry -> entry.name().equals(name))
                .findFirst();
    }

    private List<Entry> entries(Folder folder) {
        List<Entry> entries = listed.getIfPresent(folder);
        if (entries == null) {
            entries = host.apply(folder);
            listed.put(folder, entries);
        }
        return entries;
    }
}
