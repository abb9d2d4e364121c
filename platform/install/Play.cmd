@echo off
rem Starts the game on vkarena. The window stays, so that a player who double-clicked can read what it says.
title vkarena
if exist "%~dp0vkarena.exe" (
    "%~dp0vkarena.exe" play %*
) else (
    echo Unpack the whole zip first: right-click it and choose Extract All. Then start this in the new folder.
)
echo.
pause
