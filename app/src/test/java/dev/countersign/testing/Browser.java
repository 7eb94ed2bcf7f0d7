package dev.countersign.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import org.awaitility.core.ConditionTimeoutException;
import org.awaitility.core.ThrowingRunnable;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebDriverException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;

/** A headless Chromium that all tests of one JVM share. Each gets it with no cookie. */
public final class Browser {
    private static ChromeDriver driver;

    public Browser() {
        start();
        driver.executeCdpCommand("Network.clearBrowserCookies", Map.of());
        look(1100, /* dark= */ false);
    }

    private static synchronized void start() {
        if (driver != null) {
            return;
        }
        ChromeOptions options = new ChromeOptions()
                .setBinary(Programs.require("chromium").toFile())
                .addArguments(
                        "--headless",
                        "--disable-gpu",
                        "--disable-quic",
                        "--no-first-run",
                        "--disable-dev-shm-usage",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--no-proxy-server",
                        // Whatever it looks up by itself stays on this machine.
                        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
        if ("root".equals(System.getProperty("user.name"))) {
            options.addArguments("--no-sandbox");
        }
        options.setCapability("goog:loggingPrefs", Map.of("browser", "ALL"));
        driver = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(Programs.require("chromedriver").toFile())
                        .build(),
                options);
        Runtime.getRuntime().addShutdownHook(new Thread(driver::quit));
    }

    public void look(int width, boolean dark) {
        resize(width, 800);
        driver.executeCdpCommand(
                "Emulation.setEmulatedMedia",
                Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", dark ? "dark" : "light"))));
    }

    public void open(Object address) {
        driver.get(address.toString());
    }

    public void click(String selector) {
        attempt(() -> find(selector).click());
    }

    public void follow(String linkText) {
        attempt(() -> driver.findElement(By.partialLinkText(linkText)).click());
    }

    /** In place of what the field holds. */
    public void type(String selector, CharSequence... keys) {
        attempt(() -> {
            find(selector).clear();
            find(selector).sendKeys(keys);
        });
    }

    /** To whatever has the focus. */
    public void press(CharSequence key) {
        driver.switchTo().activeElement().sendKeys(key);
    }

    public String text(String selector) {
        return find(selector).getText();
    }

    public String value(String selector) {
        return find(selector).getDomProperty("value");
    }

    public boolean has(String selector) {
        return !driver.findElements(By.cssSelector(selector)).isEmpty();
    }

    public void await(String selector, String... texts) {
        attempt(() -> assertThat(text(selector)).as(selector).contains(texts));
    }

    public Object run(String script) {
        return driver.executeScript(script);
    }

    /** Scripts' faults, and whatever the content security policy has stopped, since this was last asked. */
    public List<String> complaints() {
        return driver.manage().logs().get("browser").getAll().stream()
                .map(LogEntry::getMessage)
                .filter(message -> message.matches("(?s).*(Uncaught|Content Security Policy).*"))
                .toList();
    }

    /** Of the whole page, into app/target/screenshots. */
    public void photograph(String name) throws IOException {
        resize((Long) run("return innerWidth"), (Long) run("return document.documentElement.scrollHeight"));
        Files.write(
                Files.createDirectories(Programs.checkout().resolve("app/target/screenshots"))
                        .resolve(name + ".png"),
                driver.getScreenshotAs(OutputType.BYTES));
    }

    /** So that no page goes on asking for an organization that is deleted. */
    public void leave() {
        open("about:blank");
    }

    private static void resize(long width, long height) {
        driver.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
    }

    private static WebElement find(String selector) {
        return driver.findElement(By.cssSelector(selector));
    }

    private static void attempt(ThrowingRunnable act) {
        try {
            Tenant.soon()
                    .pollInSameThread()
                    .ignoreExceptionsInstanceOf(WebDriverException.class)
                    .untilAsserted(act);
        } catch (ConditionTimeoutException e) {
            throw new AssertionError(
                    e.getMessage() + " on " + driver.getCurrentUrl() + ": "
                            + find("body").getText().replace('\n', ' '),
                    e);
        }
    }
}
