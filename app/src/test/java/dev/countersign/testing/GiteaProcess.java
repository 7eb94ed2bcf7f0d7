package dev.countersign.testing;

import static org.awaitility.Awaitility.await;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.springframework.util.FileSystemUtils;

/** A Gitea on loopback, in a temporary folder. Both go when the JVM exits. */
final class GiteaProcess {
    private static final String NOBODY = "65534";
    private static final String SETTINGS = """
            [server]
            HTTP_ADDR = 127.0.0.1
            HTTP_PORT = %1$d
            ROOT_URL = http://127.0.0.1:%1$d/
            DISABLE_SSH = true
            OFFLINE_MODE = true
            [database]
            DB_TYPE = sqlite3
            SQLITE_JOURNAL_MODE = WAL
            SQLITE_TIMEOUT = 20000
            [security]
            INSTALL_LOCK = true
            DISABLE_GIT_HOOKS = false
            ; One round, since every test makes several accounts.
            PASSWORD_HASH_ALGO = pbkdf2$1$50
            [oauth2]
            ; Twenty years, since tests move the server's clock ahead and cannot move Gitea's.
            ACCESS_TOKEN_EXPIRATION_TIME = 631152000
            [service]
            DISABLE_REGISTRATION = true
            [queue]
            TYPE = channel
            [queue.pr_patch_checker]
            ; A channel queue notes an item after handing it over. Under load the note can outlive the item,
            ; and that pull request's conflict check then never ends.
            TYPE = level
            [queue.push_update]
            ; On a machine with many cores, several workers would write the activity feed out of order.
            MAX_WORKERS = 1
            [indexer]
            ISSUE_INDEXER_TYPE = db
            [webhook]
            ALLOWED_HOST_LIST = loopback
            [picture]
            DISABLE_GRAVATAR = true
            ENABLE_FEDERATED_AVATAR = false
            [cron.update_checker]
            ENABLED = false
            [actions]
            ENABLED = false
            [mirror]
            ENABLED = false
            [git.config]
            ; The repositories last minutes, so they need neither upkeep nor to survive a crash.
            receive.autogc = false
            maintenance.auto = false
            core.fsync = none
            [log]
            LEVEL = Warn
            """;

    /**
     * Bash reads this before each hook. Starting Gitea's program is most of what a push costs, so it is left out where
     * it has nothing to decide: for Gitea's pushes to itself, and in the update hook, which guards only refs/pull/.
     * Hooks that a test installs run as ever.
     */
    private static final String BEFORE_HOOKS = """
            case $0 in
              *hooks/update) [[ $GITEA_INTERNAL_PUSH != true && $1 == refs/pull/* ]] || exit 0 ;;
              *hooks/*-receive.d/gitea) [[ $GITEA_INTERNAL_PUSH != true ]] || exit 0 ;;
            esac
            """;

    private final Path installed;
    private final Path home;
    private final List<String> launcher = new ArrayList<>();
    private final URI url;
    private final Process server;

    GiteaProcess(Path installed) throws IOException {
        this.installed = installed;
        home = Files.createTempDirectory("countersign-gitea").toRealPath();
        url = URI.create("http://127.0.0.1:" + Ports.free());
        Files.writeString(home.resolve("app.ini"), SETTINGS.formatted(url.getPort()));
        Files.writeString(home.resolve("before-hooks"), BEFORE_HOOKS);
        Files.createDirectories(home.resolve("git-template/info"));
        if (Run.of(new ProcessBuilder("id", "-u")).output().equals("0")) {
            // Gitea refuses root. The other user may not be able to read the checkout, so it gets a copy.
            Path copy = Files.copy(installed, home.resolve("gitea"));
            Files.setPosixFilePermissions(copy, PosixFilePermissions.fromString("rwxr-xr-x"));
            Run.of(new ProcessBuilder("chown", "-R", NOBODY + ":" + NOBODY, home.toString()))
                    .output();
            launcher.addAll(
                    List.of("setpriv", "--reuid=" + NOBODY, "--regid=" + NOBODY, "--clear-groups", copy.toString()));
        } else {
            launcher.add(installed.toString());
        }
        server = command("web")
                .redirectErrorStream(true)
                .redirectOutput(home.resolve("web.log").toFile())
                .start();
        Runtime.getRuntime().addShutdownHook(new Thread(this::stop));
        await("Gitea's start").atMost(Duration.ofMinutes(2)).until(this::isUp);
    }

    URI url() {
        return url;
    }

    Path newFolder() throws IOException {
        return Files.createTempDirectory(home, "clone");
    }

    ProcessBuilder command(String... arguments) {
        List<String> line = new ArrayList<>(launcher);
        line.addAll(List.of("--config", home.resolve("app.ini").toString()));
        line.addAll(List.of(arguments));
        ProcessBuilder command = new ProcessBuilder(line).directory(home.toFile());
        command.environment().clear();
        command.environment()
                .putAll(Map.of(
                        "HOME",
                        home.toString(),
                        "GITEA_WORK_DIR",
                        home.toString(),
                        "USER",
                        "gitea",
                        // Each push starts the program several times over, for its hooks.
                        "GOGC",
                        "400",
                        "BASH_ENV",
                        home.resolve("before-hooks").toString(),
                        // Each commit and conflict check makes a repository, which can do without the sample hooks.
                        "GIT_TEMPLATE_DIR",
                        home.resolve("git-template").toString(),
                        // Last comes the git that conda-forge installs beside it.
                        "PATH",
                        System.getenv("PATH") + File.pathSeparator + installed.getParent()));
        return command;
    }

    private boolean isUp() throws IOException {
        if (!server.isAlive()) {
            throw new IllegalStateException("Gitea stopped:\n" + Files.readString(home.resolve("web.log")));
        }
        try {
            var connection = url.resolve("/api/healthz").toURL().openConnection();
            connection.setReadTimeout(5_000);
            connection.getInputStream().close();
            return true;
        } catch (IOException notYet) {
            return false;
        }
    }

    private void stop() {
        List<ProcessHandle> children = server.descendants().toList();
        server.destroyForcibly().onExit().join();
        children.forEach(ProcessHandle::destroyForcibly);
        FileSystemUtils.deleteRecursively(home.toFile());
    }
}
