namespace WirelessHart.Stack.Settings;

/// <summary>Hears of the settings that are put in force while the node runs.</summary>
internal interface ISettingsListener
{
    void OnSettingChanged(Setting setting);
}
