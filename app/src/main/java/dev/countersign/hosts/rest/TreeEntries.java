package dev.countersign.hosts.rest;

/** Reads an entry of a Git tree, which every host lists with Git's own type and mode. */
public final class TreeEntries {
    private TreeEntries() {}

    /** In words, for a message: "file", "directory", "symbolic link" or "submodule". */
    public static String kind(Json entry) {
        return switch (entry.at("type").text()) {
            case "tree" -> "directory";
            case "blob" -> entry.at("mode").text().equals("120000") ? "symbolic link" : "file";
            default -> "submodule";
        };
    }
}
