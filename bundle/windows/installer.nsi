; dp's installer, for one user and with no administrator. scripts/bundle-windows defines VERSION, TREE, ICON and OUTPUT.
Unicode true
Target amd64-unicode
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma

!include LogicLib.nsh
!include MUI2.nsh

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\dp"
!define RUN_KEY "Software\Microsoft\Windows\CurrentVersion\Run"

Name "dp"
OutFile "${OUTPUT}"
BrandingText "dp ${VERSION}"
InstallDir "$LOCALAPPDATA\Programs\dp"
InstallDirRegKey HKCU "${UNINSTALL_KEY}" InstallLocation

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "$INSTDIR\dp.exe"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "dp will be removed. Your settings, presets and recordings stay."
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; The installer and the uninstaller cannot call each other's functions, so each gets a copy of these.
!macro SharedFunctions UN
    ; Sets $0 to 1 if a dp runs from $INSTDIR. Windows does not open a running program for writing.
    Function ${UN}IsRunning
        StrCpy $0 0
        !insertmacro NoteIfLocked "$INSTDIR\dp.exe"
        !insertmacro NoteIfLocked "$INSTDIR\dp.com"
    FunctionEnd

    ; dp is asked to quit and is never killed, so it finishes its recording and saves its settings.
    Function ${UN}CloseDp
        Call ${UN}IsRunning
        ${If} $0 = 1
            MessageBox MB_OKCANCEL|MB_ICONQUESTION "dp is running. Close it? Your voice goes off the air." \
                /SD IDOK IDOK +2
            Abort "dp is still running. Nothing has been changed."
        ${EndIf}
        ${While} $0 = 1
            nsExec::Exec /TIMEOUT=30000 '"$INSTDIR\dp.com" ctl quit'
            Pop $0
            ${For} $2 1 40
                Sleep 250
                Call ${UN}IsRunning
                ${IfThen} $0 = 0 ${|} Return ${|}
            ${Next}
            MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "dp is still running. Quit it from its icon in the tray." \
                /SD IDCANCEL IDRETRY +2
            Abort "dp is still running. Nothing has been changed."
        ${EndWhile}
    FunctionEnd

    ; Only dp's own files are named, because the user may keep others in this folder.
    Function ${UN}RemoveProgram
        RMDir /r "$INSTDIR\dp-runtime"
        Delete "$INSTDIR\dp.exe"
        Delete "$INSTDIR\dp.com"
        Delete "$INSTDIR\dp.streamDeckPlugin"
        Delete "$INSTDIR\dp-licences.txt"
    FunctionEnd
!macroend

!macro NoteIfLocked PROGRAM
    ${If} ${FileExists} "${PROGRAM}"
        ClearErrors
        FileOpen $1 "${PROGRAM}" a
        ${If} ${Errors}
            StrCpy $0 1
        ${Else}
            FileClose $1
        ${EndIf}
    ${EndIf}
!macroend

!insertmacro SharedFunctions ""
!insertmacro SharedFunctions "un."

Function RequireWritableFolder
    CreateDirectory "$INSTDIR"
    ClearErrors
    GetTempFileName $0 "$INSTDIR"
    ${If} ${Errors}
        MessageBox MB_OK|MB_ICONSTOP "You may not write to $INSTDIR. Run the installer again, and choose another folder." \
            /SD IDOK
        Abort "Nothing has been changed."
    ${EndIf}
    Delete $0
FunctionEnd

Section
    Call RequireWritableFolder
    Call CloseDp
    Call RemoveProgram  ; Or a module of the old version could still be imported.
    SetOutPath "$INSTDIR"
    File /r "${TREE}/*"
    WriteUninstaller "$INSTDIR\uninstall-dp.exe"
    CreateShortcut "$SMPROGRAMS\dp.lnk" "$INSTDIR\dp.exe" "" "" "" SW_SHOWNORMAL "" "Live microphone rack"

    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayName "dp"
    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayIcon "$INSTDIR\dp.exe"
    WriteRegStr HKCU "${UNINSTALL_KEY}" InstallLocation "$INSTDIR"
    WriteRegStr HKCU "${UNINSTALL_KEY}" UninstallString '"$INSTDIR\uninstall-dp.exe"'
    WriteRegStr HKCU "${UNINSTALL_KEY}" QuietUninstallString '"$INSTDIR\uninstall-dp.exe" /S'
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoModify 1
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoRepair 1
    SectionGetSize 0 $0
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" EstimatedSize $0
SectionEnd

; Removes the entries that start this dp at login. dp quotes its path only if that holds a space.
Function un.RemoveLoginEntries
    StrLen $3 "$INSTDIR\dp.exe"
    StrCpy $0 0
    ${Do}
        EnumRegValue $1 HKCU "${RUN_KEY}" $0
        ${IfThen} $1 == "" ${|} ${Break} ${|}
        ReadRegStr $2 HKCU "${RUN_KEY}" $1
        StrCpy $4 $2 $3
        StrCpy $5 $2 $3 1
        ${If} $4 == "$INSTDIR\dp.exe"
        ${OrIf} $5 == "$INSTDIR\dp.exe"
            ClearErrors
            DeleteRegValue HKCU "${RUN_KEY}" $1
            ${IfNotThen} ${Errors} ${|} ${Continue} ${|}  ; The next value has moved up to this index.
        ${EndIf}
        IntOp $0 $0 + 1
    ${Loop}
FunctionEnd

Section Uninstall
    Call un.CloseDp
    Call un.RemoveLoginEntries
    Call un.RemoveProgram
    Delete "$INSTDIR\uninstall-dp.exe"
    RMDir "$INSTDIR"
    ; The Start menu and the list of applications may by now belong to a dp in another folder.
    ReadRegStr $0 HKCU "${UNINSTALL_KEY}" InstallLocation
    ${If} $0 == $INSTDIR
        Delete "$SMPROGRAMS\dp.lnk"
        DeleteRegKey HKCU "${UNINSTALL_KEY}"
    ${EndIf}
SectionEnd
