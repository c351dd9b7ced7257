package org.mcprox.release;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.mcprox.InputException;

/** The public classes and members, as lines that stay true while programs compile and link. */
final class PublicApi {
  private PublicApi() {}

  static List<String> lines() {
    List<String> lines = new ArrayList<>();
    new ClassFileImporter()
            .importUrl(InputException.class.getProtectionDomain().getCodeSource().getLocation())
            .stream()
            .filter(type -> !type.getName().matches(".*(\\.internal\\.|\\.cli\\.|-info).*"))
            .map(type -> type.reflect())
            .filter(PublicApi::isPublic)
            .forEach(type -> add(type, lines));
    return lines.stream()
        .filter(line -> !line.contains(".internal."))
        .map(line -> "api " + line.replaceAll("\\b(org\\.mcprox|java\\.lang|java\\.util)\\.", ""))
        .toList();
  }

  private static boolean isPublic(Class<?> type) {
    return type == null
        || (Modifier.isPublic(type.getModifiers()) && isPublic(type.getEnclosingClass()));
  }

  private static void add(Class<?> type, List<String> lines) {
    String name = type.getName();
    lines.add(name + (type.isInterface() ? " interface" : " class"));
    Stream.concat(
            Stream.ofNullable(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
        .forEach(above -> lines.add(name + " is " + above.getTypeName()));
    if (type.isInterface()) {
      // One more abstract method would break a user's implementation.
      lines.add(
          name
              + " requires "
              + Stream.of(type.getMethods())
                  .filter(method -> Modifier.isAbstract(method.getModifiers()))
                  .map(Method::getName)
                  .sorted()
                  .toList());
    }
    for (Field field : type.getFields()) {
      lines.add(member(name, field) + ": " + field.getGenericType().getTypeName());
    }
    Stream.of(type.getConstructors())
        .forEach(constructor -> lines.add(name + " new" + signature(constructor)));
    for (Method method : type.getMethods()) {
      if (method.getDeclaringClass().getName().startsWith("org.mcprox")
          && !method.getName().matches("equals|hashCode|toString")) {
        lines.add(
            member(name, method)
                + signature(method)
                + ": "
                + method.getGenericReturnType().getTypeName());
      }
    }
  }

  private static String member(String owner, Member member) {
    return owner + (Modifier.isStatic(member.getModifiers()) ? " static " : " ") + member.getName();
  }

  private static String signature(Executable code) {
    return Stream.of(code.getGenericParameterTypes())
            .map(Type::getTypeName)
            .collect(Collectors.joining(", ", "(", code.isVarArgs() ? "...)" : ")"))
        + Stream.of(code.getExceptionTypes())
            .map(thrown -> " throws " + thrown.getName())
            .collect(Collectors.joining());
  }
}
