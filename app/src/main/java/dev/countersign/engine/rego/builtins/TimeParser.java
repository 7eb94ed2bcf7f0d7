package dev.countersign.engine.rego.builtins;

import java.time.Instant;
import java.time.LocalDate;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.util.List;
import java.util.regex.Pattern;

/** Reads a time in a layout of Go, and is lenient just where Go is. */
final class TimeParser {
    private static final int UNSET = -1;
    private static final Pattern ONE_OR_TWO_DIGITS = Pattern.compile("[0-9]{1,2}");
    private static final Pattern TWO_DIGITS = Pattern.compile("[0-9]{2}");
    private static final Pattern SHORT_YEAR = Pattern.compile("[-+0-9][0-9]");
    private static final Pattern YEAR = Pattern.compile("[0-9]{4}");
    private static final Pattern SPACED_DAY = Pattern.compile(" ?[0-9]{1,2}");
    private static final Pattern DAY_OF_YEAR = Pattern.compile("[0-9]{3}");
    private static final Pattern SPACED_DAY_OF_YEAR = Pattern.compile(" {0,2}[0-9]{1,3}");
    private static final Pattern FRACTION = Pattern.compile("[.,][0-9]++");
    private static final Pattern FIXED_FRACTION = Pattern.compile("[.,](?:\\+?[0-9]+|-0+)");
    private static final String HOURS = "[-+](?=[0-9])0*+(?:2[0-3]|1[0-9]|[1-9])?+(?![0-9])";
    private static final Pattern ZONE_NAME = Pattern.compile(
            "(?=(?s:.{3}))(?:ChST|MeST|GMT(?:" + HOURS + ")?|" + HOURS + "|(?:[A-Z]{3,4}T|WITA|[A-Z]{3})(?![A-Z]))");

    private final TimeText text;
    private int year;
    private int month = UNSET;
    private int day = UNSET;
    private int dayOfYear = UNSET;
    private int hour;
    private int minute;
    private int second;
    private int nanosecond;
    private boolean morning;
    private boolean afternoon;
    private boolean utc;
    private int offset;

    private TimeParser(String text) {
        this.text = new TimeText(text);
    }

    static Instant parse(String text, TimeLayout layout) {
        return new TimeParser(text).read(layout);
    }

    private Instant read(TimeLayout layout) {
        List<TimeLayout.Field> fields = layout.fields();
        for (int i = 0; i < fields.size(); i++) {
            TimeLayout.Field field = fields.get(i);
            text.skip(field.lead());
            if (field.isFraction()) {
                fraction(field.code());
            } else {
                field(field.code(), i + 1 < fields.size() && fields.get(i + 1).isFraction());
            }
        }
        text.skip(layout.ending());
        Undefined.unless(text.isAtEnd());
        if (afternoon && hour < 12) {
            hour += 12;
        } else if (morning && hour == 12) {
            hour = 0;
        }
        // Go's mark for "no offset" is -1, so it overlooks an offset of one second west.
        return date().atTime(hour, minute, second, nanosecond)
                .toInstant(ZoneOffset.UTC)
                .minusSeconds(utc || offset == -1 ? 0 : offset);
    }

    private void field(String code, boolean fractionFollows) {
        Pattern digits = code.startsWith("0") ? TWO_DIGITS : ONE_OR_TWO_DIGITS;
        switch (code) {
            case "2006" -> year = text.number(YEAR, 0, 9999);
            case "06" -> {
                year = text.number(SHORT_YEAR, -9, 99);
                year += year >= 69 ? 1900 : 2000;
            }
            case "January", "Jan" -> month = text.name(TimeLayout.MONTHS, code.equals("Jan")) + 1;
            case "1", "01" -> month = text.number(digits, 1, 12);
            case "Monday", "Mon" -> text.name(TimeLayout.WEEKDAYS, code.equals("Mon"));
            case "2", "02" -> day = text.number(digits, 0, 99);
            case "_2" -> day = text.number(SPACED_DAY, 0, 99);
            case "002" -> dayOfYear = text.number(DAY_OF_YEAR, 0, 999);
            case "__2" -> dayOfYear = text.number(SPACED_DAY_OF_YEAR, 0, 999);
            case "15" -> hour = text.number(digits, 0, 23);
            case "3", "03" -> hour = text.number(digits, 0, 12);
            case "4", "04" -> minute = text.number(digits, 0, 59);
            case "5", "05" -> {
                second = text.number(digits, 0, 59);
                if (!fractionFollows) {
                    fraction(".9");
                }
            }
            case "PM", "pm" -> halfOfDay(code);
            case "MST" -> zoneName();
            default -> offset(code);
        }
    }

    private void halfOfDay(String code) {
        if (text.take(code)) {
            afternoon = true;
        } else {
            Undefined.unless(text.take(code.equals("PM") ? "AM" : "am"));
            morning = true;
        }
    }

    private void fraction(String code) {
        String found = code.endsWith("9") ? text.take(FRACTION) : text.next(code.length());
        if (!found.isEmpty()) {
            String kept = found.substring(0, Math.min(found.length(), 10));
            Undefined.unless(FIXED_FRACTION.matcher(kept).matches());
            nanosecond = Integer.parseInt(kept.substring(1) + "0".repeat(10 - kept.length()));
        }
    }

    /** Go knows only its own zone's abbreviations, and reads any other, even "EST", as an offset of zero. */
    private void zoneName() {
        if (text.take("UTC")) {
            utc = true;
        } else {
            Undefined.unless(!text.take(ZONE_NAME).isEmpty());
        }
    }

    private void offset(String code) {
        if (code.startsWith("Z") && text.take("Z")) {
            utc = true;
            return;
        }
        boolean west = text.take("-");
        Undefined.unless(west || text.take("+"));
        int seconds = 3600 * text.number(TWO_DIGITS, 0, 24);
        int digits = code.replace(":", "").length() - 1;
        for (int read = 2, unit = 60; read < digits; read += 2, unit /= 60) {
            Undefined.unless(!code.contains(":") || text.take(":"));
            seconds += unit * text.number(TWO_DIGITS, 0, 60);
        }
        offset = west ? -seconds : seconds;
    }

    private LocalDate date() {
        if (dayOfYear == UNSET) {
            YearMonth inMonth = YearMonth.of(year, month == UNSET ? 1 : month);
            Undefined.unless(day == UNSET || inMonth.isValidDay(day));
            return inMonth.atDay(day == UNSET ? 1 : day);
        }
        Undefined.unless(dayOfYear >= 1 && dayOfYear <= Year.of(year).length());
        LocalDate date = LocalDate.ofYearDay(year, dayOfYear);
        Undefined.unless(
                (month == UNSET || month == date.getMonthValue()) && (day == UNSET || day == date.getDayOfMonth()));
        return date;
    }
}
