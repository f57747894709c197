@echo off
rem The starq command, as installed. Finds a Java 25 and runs the jar beside this folder.
setlocal
set "STARQ_JAVA="
if defined STARQ_JAVA_HOME (
    call :try "%STARQ_JAVA_HOME%\bin\java.exe"
) else (
    if defined JAVA_HOME call :try "%JAVA_HOME%\bin\java.exe"
    call :try java.exe
)
if not defined STARQ_JAVA (
    echo starq: no Java 25 or later was found. 1>&2
    echo Install one, such as Temurin 25 from https://adoptium.net, or set STARQ_JAVA_HOME to it. 1>&2
    exit /b 1
)
rem The JVM refuses two collectors, so ours steps back if the user has named another.
set "STARQ_GC="
set | findstr /r /c:"JAVA_.*-XX:+Use[GPZE][A-Za-z0-9]*GC" /c:"JAVA_.*-XX:+UseShenandoahGC" >nul && set "STARQ_GC=-XX:-UseSerialGC"
"%STARQ_JAVA%" "@%~dp0..\lib\jvm.options" %STARQ_GC% %STARQ_JAVA_OPTS% -jar "%~dp0..\starq.jar" %*
exit /b %ERRORLEVEL%

:try
rem Only Java 25 and later accept this option as it is.
if not defined STARQ_JAVA "%~1" -XX:+UseCompactObjectHeaders -version >nul 2>&1 && set "STARQ_JAVA=%~1"
exit /b 0
