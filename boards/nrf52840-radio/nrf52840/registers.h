// The nRF52840's registers that this port uses, named as in Nordic's SVD: peripheral, register, field, value.
// tests/check_svd.py compares every definition after REGISTER with that file.
#ifndef REGISTERS_H
#define REGISTERS_H

#include <stdint.h>

#define REGISTER(address) (*(volatile uint32_t *)(address))

// clang-format off
#define POWER_DCDCEN                     REGISTER(0x40000578u)
#define POWER_DCDCEN_DCDCEN_ENABLED      1u
#define POWER_MAINREGSTATUS              REGISTER(0x40000640u)
#define POWER_MAINREGSTATUS_MAINREGSTATUS_HIGH 1u

#define CLOCK_IRQ                        0
#define CLOCK_TASKS_HFCLKSTART           REGISTER(0x40000000u)
#define CLOCK_TASKS_HFCLKSTOP            REGISTER(0x40000004u)
#define CLOCK_TASKS_LFCLKSTART           REGISTER(0x40000008u)
#define CLOCK_EVENTS_HFCLKSTARTED        REGISTER(0x40000100u)
#define CLOCK_EVENTS_LFCLKSTARTED        REGISTER(0x40000104u)
#define CLOCK_INTENSET                   REGISTER(0x40000304u)
#define CLOCK_INTENSET_HFCLKSTARTED      (1u << 0)
#define CLOCK_HFCLKSTAT                  REGISTER(0x4000040Cu)
#define CLOCK_HFCLKSTAT_SRC_XTAL         1u
#define CLOCK_LFCLKSRC                   REGISTER(0x40000518u)
#define CLOCK_LFCLKSRC_SRC_XTAL          1u
#define CLOCK_HFXODEBOUNCE               REGISTER(0x40000528u)
#define CLOCK_HFXODEBOUNCE_HFXODEBOUNCE_DB1024US 0x40u

#define RADIO_IRQ                        1
#define RADIO_TASKS_TXEN                 REGISTER(0x40001000u)
#define RADIO_TASKS_RXEN                 REGISTER(0x40001004u)
#define RADIO_TASKS_DISABLE              REGISTER(0x40001010u)
#define RADIO_EVENTS_END                 REGISTER(0x4000110Cu)
#define RADIO_EVENTS_FRAMESTART          REGISTER(0x40001138u)
#define RADIO_EVENTS_CCAIDLE             REGISTER(0x40001144u)
#define RADIO_EVENTS_CCABUSY             REGISTER(0x40001148u)
#define RADIO_EVENTS_PHYEND              REGISTER(0x4000116Cu)
#define RADIO_SHORTS                     REGISTER(0x40001200u)
#define RADIO_SHORTS_END_DISABLE         (1u << 1)
#define RADIO_SHORTS_ADDRESS_RSSISTART   (1u << 4)
#define RADIO_SHORTS_RXREADY_CCASTART    (1u << 11)
#define RADIO_SHORTS_CCABUSY_DISABLE     (1u << 13)
#define RADIO_SHORTS_TXREADY_START       (1u << 18)
#define RADIO_SHORTS_RXREADY_START       (1u << 19)
#define RADIO_SHORTS_PHYEND_DISABLE      (1u << 20)
#define RADIO_SHORTS_PHYEND_START        (1u << 21)
#define RADIO_INTENSET                   REGISTER(0x40001304u)
#define RADIO_INTENSET_END               (1u << 3)
#define RADIO_INTENSET_CCABUSY           (1u << 18)
#define RADIO_INTENSET_PHYEND            (1u << 27)
#define RADIO_INTENCLR                   REGISTER(0x40001308u)
#define RADIO_CRCSTATUS                  REGISTER(0x40001400u)
#define RADIO_CRCSTATUS_CRCSTATUS_CRCOK  1u
#define RADIO_PACKETPTR                  REGISTER(0x40001504u)
#define RADIO_FREQUENCY                  REGISTER(0x40001508u)
#define RADIO_TXPOWER                    REGISTER(0x4000150Cu)
#define RADIO_MODE                       REGISTER(0x40001510u)
#define RADIO_MODE_MODE_IEEE802154_250KBIT 15u
#define RADIO_PCNF0                      REGISTER(0x40001514u)
#define RADIO_PCNF0_LFLEN(n)             ((n) << 0)
#define RADIO_PCNF0_PLEN_32BITZERO       (2u << 24)
#define RADIO_PCNF0_CRCINC_INCLUDE       (1u << 26)
#define RADIO_PCNF1                      REGISTER(0x40001518u)
#define RADIO_PCNF1_MAXLEN(n)            ((n) << 0)
#define RADIO_CRCCNF                     REGISTER(0x40001534u)
#define RADIO_CRCCNF_LEN_TWO             2u
#define RADIO_CRCCNF_SKIPADDR_IEEE802154 (2u << 8)
#define RADIO_CRCPOLY                    REGISTER(0x40001538u)
#define RADIO_CRCINIT                    REGISTER(0x4000153Cu)
#define RADIO_RSSISAMPLE                 REGISTER(0x40001548u)
#define RADIO_STATE                      REGISTER(0x40001550u)
#define RADIO_STATE_STATE_DISABLED       0u
#define RADIO_MODECNF0                   REGISTER(0x40001650u)
#define RADIO_MODECNF0_RU_FAST           1u
#define RADIO_MODECNF0_DTX_CENTER        (2u << 8)
#define RADIO_CCACTRL                    REGISTER(0x4000166Cu)
#define RADIO_CCACTRL_CCAMODE_EDMODE     0u
#define RADIO_CCACTRL_CCAMODE_CARRIERMODE 1u
#define RADIO_CCACTRL_CCAMODE_CARRIERANDEDMODE 2u
#define RADIO_CCACTRL_CCAEDTHRES(n)      ((n) << 8)
#define RADIO_CCACTRL_CCACORRTHRES(n)    ((n) << 16)
#define RADIO_CCACTRL_CCACORRCNT(n)      ((n) << 24)

#define UARTE0_IRQ                       2
#define UARTE0_TASKS_STARTRX             REGISTER(0x40002000u)
#define UARTE0_TASKS_STOPRX              REGISTER(0x40002004u)
#define UARTE0_TASKS_STARTTX             REGISTER(0x40002008u)
#define UARTE0_TASKS_STOPTX              REGISTER(0x4000200Cu)
#define UARTE0_EVENTS_RXDRDY             REGISTER(0x40002108u)
#define UARTE0_EVENTS_ENDRX              REGISTER(0x40002110u)
#define UARTE0_EVENTS_ENDTX              REGISTER(0x40002120u)
#define UARTE0_EVENTS_RXTO               REGISTER(0x40002144u)
#define UARTE0_EVENTS_TXSTOPPED          REGISTER(0x40002158u)
#define UARTE0_SHORTS                    REGISTER(0x40002200u)
#define UARTE0_SHORTS_ENDRX_STARTRX      (1u << 5)
#define UARTE0_INTEN                     REGISTER(0x40002300u)
#define UARTE0_INTEN_RXDRDY              (1u << 2)
#define UARTE0_INTEN_ENDTX               (1u << 8)
#define UARTE0_ENABLE                    REGISTER(0x40002500u)
#define UARTE0_ENABLE_ENABLE_ENABLED     8u
#define UARTE0_PSEL_TXD                  REGISTER(0x4000250Cu)
#define UARTE0_PSEL_RXD                  REGISTER(0x40002514u)
#define UARTE0_BAUDRATE                  REGISTER(0x40002524u)
#define UARTE0_BAUDRATE_BAUDRATE_BAUD460800 0x07400000u
#define UARTE0_RXD_PTR                   REGISTER(0x40002534u)
#define UARTE0_RXD_MAXCNT                REGISTER(0x40002538u)
#define UARTE0_TXD_PTR                   REGISTER(0x40002544u)
#define UARTE0_TXD_MAXCNT                REGISTER(0x40002548u)

#define GPIOTE_IRQ                       6
#define GPIOTE_EVENTS_PORT               REGISTER(0x4000617Cu)
#define GPIOTE_INTENSET                  REGISTER(0x40006304u)
#define GPIOTE_INTENSET_PORT             (1u << 31)

#define TIMER1_TASKS_START               REGISTER(0x40009000u)
#define TIMER1_TASKS_COUNT               REGISTER(0x40009008u)
#define TIMER1_TASKS_CLEAR               REGISTER(0x4000900Cu)
#define TIMER1_TASKS_SHUTDOWN            REGISTER(0x40009010u)
#define TIMER1_TASKS_CAPTURE(n)          REGISTER(0x40009040u + 4u * (n))
#define TIMER1_MODE                      REGISTER(0x40009504u)
#define TIMER1_MODE_MODE_LOWPOWERCOUNTER 2u
#define TIMER1_CC(n)                     REGISTER(0x40009540u + 4u * (n))

#define RTC0_IRQ                         11
#define RTC0_TASKS_START                 REGISTER(0x4000B000u)
#define RTC0_TASKS_STOP                  REGISTER(0x4000B004u)
#define RTC0_EVENTS_COMPARE(n)           REGISTER(0x4000B140u + 4u * (n))
#define RTC0_INTENSET                    REGISTER(0x4000B304u)
#define RTC0_INTENSET_COMPARE0           (1u << 16)
#define RTC0_EVTENSET                    REGISTER(0x4000B344u)
#define RTC0_EVTENSET_COMPARE0           (1u << 16)
#define RTC0_COUNTER                     REGISTER(0x4000B504u)
#define RTC0_COUNTER_COUNTER             0xFFFFFFu
#define RTC0_CC(n)                       REGISTER(0x4000B540u + 4u * (n))

#define TIMER3_IRQ                       26
#define TIMER3_TASKS_START               REGISTER(0x4001A000u)
#define TIMER3_TASKS_SHUTDOWN            REGISTER(0x4001A010u)
#define TIMER3_TASKS_CAPTURE(n)          REGISTER(0x4001A040u + 4u * (n))
#define TIMER3_EVENTS_COMPARE(n)         REGISTER(0x4001A140u + 4u * (n))
#define TIMER3_INTENSET                  REGISTER(0x4001A304u)
#define TIMER3_INTENSET_COMPARE0         (1u << 16)
#define TIMER3_BITMODE                   REGISTER(0x4001A508u)
#define TIMER3_BITMODE_BITMODE_32BIT     3u
#define TIMER3_PRESCALER                 REGISTER(0x4001A510u)
#define TIMER3_CC(n)                     REGISTER(0x4001A540u + 4u * (n))

#define TEMP_TASKS_START                 REGISTER(0x4000C000u)
#define TEMP_TASKS_STOP                  REGISTER(0x4000C004u)
#define TEMP_EVENTS_DATARDY              REGISTER(0x4000C100u)
#define TEMP_TEMP                        REGISTER(0x4000C508u)
#define TEMP_A(n)                        REGISTER(0x4000C520u + 4u * (n))
#define TEMP_B(n)                        REGISTER(0x4000C540u + 4u * (n))
#define TEMP_T(n)                        REGISTER(0x4000C560u + 4u * (n))
#define FICR_TEMP_A(n)                   REGISTER(0x10000404u + 4u * (n))
#define FICR_TEMP_B(n)                   REGISTER(0x1000041Cu + 4u * (n))
#define FICR_TEMP_T(n)                   REGISTER(0x10000434u + 4u * (n))

#define ECB_TASKS_STARTECB               REGISTER(0x4000E000u)
#define ECB_EVENTS_ENDECB                REGISTER(0x4000E100u)
#define ECB_ECBDATAPTR                   REGISTER(0x4000E504u)

#define WDT_TASKS_START                  REGISTER(0x40010000u)
#define WDT_CRV                          REGISTER(0x40010504u)
#define WDT_RR(n)                        REGISTER(0x40010600u + 4u * (n))
#define WDT_RR_RR_RELOAD                 0x6E524635u

#define UICR_PSELRESET(n)                REGISTER(0x10001200u + 4u * (n))
#define UICR_REGOUT0                     REGISTER(0x10001304u)
#define UICR_REGOUT0_VOUT                7u
#define UICR_REGOUT0_VOUT_3V3            5u

#define NVMC_READY                       REGISTER(0x4001E400u)
#define NVMC_CONFIG                      REGISTER(0x4001E504u)
#define NVMC_CONFIG_WEN_REN              0u
#define NVMC_CONFIG_WEN_WEN              1u
#define NVMC_ICACHECNF                   REGISTER(0x4001E540u)
#define NVMC_ICACHECNF_CACHEEN_ENABLED   1u

#define PPI_TASKS_CHG_EN(n)              REGISTER(0x4001F000u + 8u * (n))
#define PPI_TASKS_CHG_DIS(n)             REGISTER(0x4001F004u + 8u * (n))
#define PPI_CHENSET                      REGISTER(0x4001F504u)
#define PPI_CHENCLR                      REGISTER(0x4001F508u)
#define PPI_CH_EEP(n)                    REGISTER(0x4001F510u + 8u * (n))
#define PPI_CH_TEP(n)                    REGISTER(0x4001F514u + 8u * (n))
#define PPI_CHG(n)                       REGISTER(0x4001F800u + 4u * (n))
#define PPI_FORK_TEP(n)                  REGISTER(0x4001F910u + 4u * (n))

#define P0_OUTSET                        REGISTER(0x50000508u)
#define P0_OUTCLR                        REGISTER(0x5000050Cu)
#define P0_IN                            REGISTER(0x50000510u)
#define P0_PIN_CNF(n)                    REGISTER(0x50000700u + 4u * (n))
#define P0_PIN_CNF_DIR_OUTPUT            1u
#define P0_PIN_CNF_INPUT_DISCONNECT      (1u << 1)
#define P0_PIN_CNF_PULL_PULLDOWN         (1u << 2)
#define P0_PIN_CNF_PULL_PULLUP           (3u << 2)
#define P0_PIN_CNF_SENSE_HIGH            (2u << 16)
#define P0_PIN_CNF_SENSE_LOW             (3u << 16)
#define P1_OUTSET                        REGISTER(0x50000808u)
#define P1_OUTCLR                        REGISTER(0x5000080Cu)
#define P1_IN                            REGISTER(0x50000810u)
#define P1_PIN_CNF(n)                    REGISTER(0x50000A00u + 4u * (n))
// clang-format on

#endif
