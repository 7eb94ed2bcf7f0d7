package dev.countersign.web.pages;

import dev.countersign.organizations.PageAddresses;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.RequestMapping;

/** A controller of pages. Its routes take a login, unless they are open. What a visitor may do there is the API's to say. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
@Controller
@RequestMapping(PageAddresses.ROOT + "{slug}")
public @interface Page {}
