package dev.countersign.testing.fake;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toSet;

import dev.countersign.testing.Run;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.eclipse.jgit.diff.DiffEntry;
import org.eclipse.jgit.diff.DiffFormatter;
import org.eclipse.jgit.diff.Edit;
import org.eclipse.jgit.dircache.DirCache;
import org.eclipse.jgit.dircache.DirCacheBuilder;
import org.eclipse.jgit.dircache.DirCacheEntry;
import org.eclipse.jgit.internal.storage.dfs.DfsRepositoryDescription;
import org.eclipse.jgit.internal.storage.dfs.InMemoryRepository;
import org.eclipse.jgit.internal.storage.pack.PackWriter;
import org.eclipse.jgit.lib.AbbreviatedObjectId;
import org.eclipse.jgit.lib.CommitBuilder;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.FileMode;
import org.eclipse.jgit.lib.NullProgressMonitor;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.ObjectInserter;
import org.eclipse.jgit.lib.PersonIdent;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.revwalk.RevCommit;
import org.eclipse.jgit.revwalk.RevSort;
import org.eclipse.jgit.revwalk.RevWalk;
import org.eclipse.jgit.revwalk.filter.RevFilter;
import org.eclipse.jgit.treewalk.TreeWalk;

/** The Git objects behind a fake host's repository and its forks. Branches are the fake's own affair. */
public final class FakeGit {
    /** A file in a tree. Its mode is in octal, as Git writes it. */
    public record Entry(String mode, String blob) {}

    public record Commit(
            String sha,
            List<String> parents,
            String authorEmail,
            String committerEmail,
            Instant authoredAt,
            String message) {}

    /**
     * One file of a diff.
     *
     * @param oldPath null if it is new, as {@code newPath} is if it is deleted
     * @param text as {@code git diff} writes it, from "diff --git" on
     */
    public record FileDiff(String oldPath, String newPath, int additions, int deletions, String text) {}

    private interface Work<T> {
        T with(RevWalk walk) throws IOException;
    }

    private static final AtomicLong SECONDS = new AtomicLong(1_700_000_000);

    private final Repository objects = new InMemoryRepository(new DfsRepositoryDescription("fake"));

    /** The first parent's files with these changed; a null text deletes one. */
    public String commit(List<String> parents, String email, Map<String, String> files) {
        Map<String, Entry> tree = parents.isEmpty() ? new TreeMap<>() : tree(parents.get(0));
        files.forEach((path, text) ->
                tree.compute(path, (any, old) -> text == null ? null : new Entry("100644", blob(text))));
        return commitTree(parents, email, tree);
    }

    /** A merge commit, or with {@code squash} one that has the tip alone for a parent. Where both changed a file, the head wins. */
    public String merge(String tip, String head, String email, boolean squash) {
        Map<String, Entry> tree = tree(tip);
        Map<String, Entry> theirs = tree(head);
        for (FileDiff file : diff(mergeBase(tip, head), head)) {
            Optional.ofNullable(file.oldPath()).ifPresent(tree::remove);
            Optional.ofNullable(file.newPath()).ifPresent(path -> tree.put(path, theirs.get(path)));
        }
        return commitTree(squash ? List.of(tip) : List.of(tip, head), email, tree);
    }

    public String commitTree(List<String> parents, String email, Map<String, Entry> tree) {
        return work(walk -> {
            DirCache index = DirCache.newInCore();
            DirCacheBuilder entries = index.builder();
            tree.forEach((path, entry) -> {
                DirCacheEntry added = new DirCacheEntry(path);
                added.setFileMode(FileMode.fromBits(Integer.parseInt(entry.mode(), 8)));
                added.setObjectId(ObjectId.fromString(entry.blob()));
                entries.add(added);
            });
            entries.finish();
            try (ObjectInserter inserter = objects.newObjectInserter()) {
                var person =
                        new PersonIdent(email, email, Instant.ofEpochSecond(SECONDS.incrementAndGet()), ZoneOffset.UTC);
                CommitBuilder commit = new CommitBuilder();
                commit.setTreeId(index.writeTree(inserter));
                commit.setParentIds(parents.stream().map(ObjectId::fromString).toList());
                commit.setAuthor(person);
                commit.setCommitter(person);
                commit.setMessage("Change");
                String sha = inserter.insert(commit).name();
                inserter.flush();
                return sha;
            }
        });
    }

    /** Stores the text, and returns its id. */
    public String blob(String text) {
        return work(walk -> {
            try (ObjectInserter inserter = objects.newObjectInserter()) {
                String id = inserter.insert(Constants.OBJ_BLOB, text.getBytes(UTF_8))
                        .name();
                inserter.flush();
                return id;
            }
        });
    }

    public byte[] bytes(String blob) {
        return work(walk -> objects.open(ObjectId.fromString(blob)).getBytes());
    }

    public boolean has(String id) {
        return ObjectId.isId(id) && work(walk -> objects.getObjectDatabase().has(ObjectId.fromString(id)));
    }

    /** The one object whose id is this, or starts so. */
    public Optional<String> find(String id) {
        return id.length() < 4 || !AbbreviatedObjectId.isId(id)
                ? Optional.empty()
                : work(walk -> Optional.of(walk.getObjectReader().resolve(AbbreviatedObjectId.fromString(id)))
                        .filter(found -> found.size() == 1)
                        .map(found -> found.iterator().next().name())
                        .filter(this::has));
    }

    /** Every file of a commit or tree, by path. */
    public Map<String, Entry> tree(String id) {
        return entries(id, /* recursive= */ true);
    }

    /** What is directly in a commit or tree, by name. A folder's mode is 40000. */
    public Map<String, Entry> children(String id) {
        return entries(id, /* recursive= */ false);
    }

    public Commit read(String sha) {
        return work(walk -> describe(walk.parseCommit(ObjectId.fromString(sha))));
    }

    /** What the tip reaches and the other commit, if there is one, does not. Newest first. */
    public List<Commit> log(String tip, String not) {
        return work(walk -> {
            walk.sort(RevSort.TOPO);
            walk.markStart(walk.parseCommit(ObjectId.fromString(tip)));
            if (not != null) {
                walk.markUninteresting(walk.parseCommit(ObjectId.fromString(not)));
            }
            List<Commit> commits = new ArrayList<>();
            walk.forEach(commit -> commits.add(describe(commit)));
            return commits;
        });
    }

    /** Null if they share no history. */
    public String mergeBase(String one, String other) {
        return work(walk -> {
            walk.setRevFilter(RevFilter.MERGE_BASE);
            walk.markStart(walk.parseCommit(ObjectId.fromString(one)));
            walk.markStart(walk.parseCommit(ObjectId.fromString(other)));
            RevCommit base = walk.next();
            return base == null ? null : base.name();
        });
    }

    public List<FileDiff> diff(String from, String to) {
        return work(walk -> {
            ByteArrayOutputStream text = new ByteArrayOutputStream();
            List<FileDiff> files = new ArrayList<>();
            try (DiffFormatter formatter = new DiffFormatter(text)) {
                formatter.setRepository(objects);
                formatter.setDetectRenames(true);
                for (DiffEntry entry : formatter.scan(ObjectId.fromString(from), ObjectId.fromString(to))) {
                    text.reset();
                    formatter.format(entry);
                    List<Edit> edits = formatter.toFileHeader(entry).toEditList();
                    files.add(new FileDiff(
                            entry.getChangeType() == DiffEntry.ChangeType.ADD ? null : entry.getOldPath(),
                            entry.getChangeType() == DiffEntry.ChangeType.DELETE ? null : entry.getNewPath(),
                            edits.stream().mapToInt(Edit::getLengthB).sum(),
                            edits.stream().mapToInt(Edit::getLengthA).sum(),
                            text.toString(UTF_8)));
                }
            }
            return files;
        });
    }

    /** Makes a bare repository on disk that has these commits, with their history. */
    public void copyTo(Path folder, String... shas) {
        work(walk -> {
            ByteArrayOutputStream pack = new ByteArrayOutputStream();
            try (PackWriter writer = new PackWriter(objects)) {
                writer.preparePack(
                        NullProgressMonitor.INSTANCE,
                        Stream.of(shas).map(ObjectId::fromString).collect(toSet()),
                        Set.of());
                writer.writePack(NullProgressMonitor.INSTANCE, NullProgressMonitor.INSTANCE, pack);
                Run.of(new ProcessBuilder("git", "init", "-q", "--bare", folder.toString()))
                        .output();
                Path file = Files.write(folder.resolve("objects/pack/copy.pack"), pack.toByteArray());
                return Run.of(new ProcessBuilder("git", "index-pack", file.toString()).directory(folder.toFile()))
                        .output();
            }
        });
    }

    private Map<String, Entry> entries(String id, boolean recursive) {
        return work(walk -> {
            Map<String, Entry> entries = new TreeMap<>();
            try (TreeWalk files = new TreeWalk(objects)) {
                files.addTree(walk.parseTree(ObjectId.fromString(id)));
                files.setRecursive(recursive);
                while (files.next()) {
                    entries.put(
                            files.getPathString(),
                            new Entry(
                                    Integer.toOctalString(files.getRawMode(0)),
                                    files.getObjectId(0).name()));
                }
            }
            return entries;
        });
    }

    private static Commit describe(RevCommit commit) {
        return new Commit(
                commit.name(),
                Stream.of(commit.getParents()).map(RevCommit::name).toList(),
                commit.getAuthorIdent().getEmailAddress(),
                commit.getCommitterIdent().getEmailAddress(),
                commit.getAuthorIdent().getWhenAsInstant(),
                commit.getFullMessage());
    }

    private synchronized <T> T work(Work<T> work) {
        try (RevWalk walk = new RevWalk(objects)) {
            return work.with(walk);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
