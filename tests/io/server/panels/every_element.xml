<?xml version="1.0" encoding="UTF-8"?>
<PAGConfig version="1.0">
  <plugin ref="Troublemaker" version="1" id="1416785781">
    <parameters>
      <parameter ref="first" type="float"/>
      <parameter ref="Trouble" type="switch">
        <step value="0"/>
        <step value="0.05"/>
        <step value="0.1"/>
      </parameter>
      <parameter ref="Delay" type="switch"/>
      <parameter ref="absent" type="float"/>
    </parameters>
    <views>
      <view default="1" name="front" lang="pag-jsx">
        <style>.cell { position: absolute; top: 70px; display: grid; gap: 6px; justify-items: center }</style>
        <div style="width: 560px; height: 260px" class="face">
          <PAGImage ref="plate" style="position: absolute; width: 560px; height: 260px"/>
          <h2 style="position: absolute; left: 20px"><PAGPluginName/>&nbsp;<small><PAGPluginId/></small></h2>
          <PAGParameter ref="first">
            <div class="cell" style="left: 20px">
              <PAGParameterName/>
              <PAGRotarySlider size="90" color-fill="#101418" color-accent="#FFB040"/>
              <PAGParameterValue/>
            </div>
            <div class="cell" style="left: 130px">
              <PAGRotarySlider size="60" inverted="1" aria-label="Cut"/>
              <PAGLinearSlider width="100" height="30" inverted="1" valueBar="0" aria-label="Trim"/>
            </div>
          </PAGParameter>
          <PAGParameter ref="Trouble">
            <div class="cell" style="left: 250px">
              <PAGLinearSlider width="44" height="120" color-fill="rgba(0, 0, 0, 0.5)" color-accent="rgb(90, 200, 120)"/>
              <PAGParameterName/>
            </div>
          </PAGParameter>
          <div class="cell" style="left: 330px">
            <PAGParameter ref="Delay">
              <PAGButton width="90" height="50" text="Zpoždění" color-fill="#101418" color-accent="#50B0E0"/>
              <PAGButton width="90" height="50" text="Dry" inverted="1"/>
            </PAGParameter>
          </div>
          <div class="cell" style="left: 450px">
            <PAGParameter ref="absent"><PAGRotarySlider/></PAGParameter>
            <button onClick="quarter()">Quarter</button>
            <svg width="20" height="20" viewBox="0 0 2 2"><circle cx="1" cy="1" r="1" fill="tomato"/></svg>
          </div>
          <output style="position: absolute; left: 20px; top: 230px; white-space: nowrap; width: 520px; overflow: hidden"/>
        </div>
      </view>
    </views>
    <images>
      <image ref="plate">
        iVBORw0KGgoAAAANSUhEUgAAAAEAAAACCAIAAAAW4yFwAAAAEE
        lEQVR4nGPQcItiEJFUBgAFFwEZCH6bMwAAAABJRU5ErkJggg==
      </image>
    </images>
    <script type="text/javascript"><![CDATA[
      const gain = pluginModel.getParameter("first");
      const say = (...words) => document.querySelector("output").append(words.join(" ") + ";");
      function quarter() { if (gain.value > 0 && gain.value <= 1) gain.setValue(0.25); }
      pluginModel.setExternalListener({
        viewCreated() { say("created", pluginModel.id, gain.name, gain.valueText); },
        viewWillBeDeleted() { gain.value = 0.125; },
        parameterChanged(parameter, value, text) { say(parameter.name, value, text); },
        activeChanged(active) { say("active", active); },
        bypassChanged(bypassed) { say("bypassed", bypassed); },
        nameChanged(name) { say("named", name); },
      });
    ]]></script>
  </plugin>
</PAGConfig>
