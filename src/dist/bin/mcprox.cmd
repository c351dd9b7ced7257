@echo off
rem Runs mcprox with the Java in JAVA_HOME, or else on the PATH. JAVA_OPTS adds or overrides options.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java.exe"
if defined JAVA_HOME (if not exist "%JAVA%" goto missing) else (where /q java || goto missing)
set "COLLECTOR=-XX:+UseSerialGC -Xmn96m"
if defined JAVA_OPTS (set JAVA_OPTS | findstr /r /c:"-XX:+Use[A-Za-z0-9]*GC" >nul && set "COLLECTOR=")
"%JAVA%" -XX:MaxRAMPercentage=80 -XX:-UsePerfData %COLLECTOR% %JAVA_OPTS% -jar "%~dp0..\lib\start.jar" %*
exit /b %ERRORLEVEL%

:missing
echo mcprox: no Java found: install Java 17 or later, or set JAVA_HOME 1>&2
exit /b 2
