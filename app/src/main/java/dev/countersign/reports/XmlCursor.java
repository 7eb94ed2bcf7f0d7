package dev.countersign.reports;

import static dev.countersign.reports.ReportReader.invalid;
import static dev.countersign.reports.ReportReader.tooLarge;

import java.nio.charset.CharacterCodingException;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import javax.xml.XMLConstants;
import javax.xml.stream.Location;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/** Walks XML within bounds. It resolves no entity, fetches nothing, and quotes nothing in an error. */
final class XmlCursor {
    private static final int MAX_NAMES = 10_000;

    private final XmlText source;
    private final XMLStreamReader reader;
    // The parser remembers every name that it has seen.
    private final Set<String> names = new HashSet<>();
    private int depth;

    XmlCursor(XmlText source) {
        this.source = source;
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        factory.setProperty(XMLConstants.ACCESS_EXTERNAL_DTD, "");
        // Only the likes of &amp; remain, which newer JDKs count against small limits.
        factory.setProperty("jdk.xml.totalEntitySizeLimit", "0");
        factory.setProperty("jdk.xml.maxGeneralEntitySizeLimit", "0");
        try {
            reader = factory.createXMLStreamReader(source);
        } catch (XMLStreamException e) {
            throw explain(e);
        }
    }

    /** Moves to the next child of the current element. False at that element's end. */
    boolean nextChild() {
        return nextChild(null);
    }

    /** Also collects the text on the way. */
    boolean nextChild(@Nullable StringBuilder content) {
        while (true) {
            int event = next();
            if (event == XMLStreamConstants.START_ELEMENT) {
                return true;
            }
            if (event == XMLStreamConstants.END_ELEMENT || event == XMLStreamConstants.END_DOCUMENT) {
                return false;
            }
            if (content != null && (event == XMLStreamConstants.CHARACTERS || event == XMLStreamConstants.CDATA)) {
                if (content.append(reader.getText()).length() > ReportReader.MAX_TEXT) {
                    throw ReportReader.oversized();
                }
            }
        }
    }

    void skip() {
        while (nextChild()) {
            skip();
        }
    }

    /** Reads on from the root's end, so that anything after it is noticed. */
    void finish() {
        skip();
    }

    String name() {
        return reader.getLocalName();
    }

    String namespace() {
        return Objects.requireNonNullElse(reader.getNamespaceURI(), "");
    }

    String attribute(String name) {
        return Objects.requireNonNullElse(reader.getAttributeValue(null, name), "")
                .strip();
    }

    String at() {
        return at(reader.getLocation());
    }

    private int next() {
        int event;
        try {
            event = reader.next();
        } catch (XMLStreamException e) {
            throw explain(e);
        }
        source.advanced();
        switch (event) {
            case XMLStreamConstants.DTD ->
                throw invalid("The report has a DOCTYPE, which CycloneDX does not use. Entities are never resolved.");
            case XMLStreamConstants.START_ELEMENT -> enter();
            case XMLStreamConstants.END_ELEMENT -> depth--;
            case XMLStreamConstants.PROCESSING_INSTRUCTION -> names.add(reader.getPITarget());
            default -> {}
        }
        if (depth > ReportReader.MAX_DEPTH) {
            throw ReportReader.oversized();
        }
        if (names.size() > MAX_NAMES) {
            throw tooLarge("The report has more than " + MAX_NAMES + " different names of elements and attributes.");
        }
        return event;
    }

    private void enter() {
        depth++;
        names.add(reader.getPrefix() + ":" + reader.getLocalName());
        for (int i = 0; i < reader.getAttributeCount(); i++) {
            names.add(reader.getAttributePrefix(i) + ":" + reader.getAttributeLocalName(i));
        }
        for (int i = 0; i < reader.getNamespaceCount(); i++) {
            names.add(reader.getNamespacePrefix(i) + "=" + reader.getNamespaceURI(i));
        }
    }

    private static InvalidReportException explain(XMLStreamException e) {
        return e.getNestedException() instanceof CharacterCodingException
                ? ReportReader.notText()
                : invalid("The report is not well-formed XML" + at(e.getLocation())
                        + ". It may be cut off, or followed by other data.");
    }

    private static String at(@Nullable Location location) {
        return location == null
                ? ""
                : " at line " + location.getLineNumber() + ", column " + location.getColumnNumber();
    }
}
